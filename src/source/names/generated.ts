// The names of what gfortran and GNAT add to a program.

/**
 * The routines that gfortran writes for a type's table of methods, in a module (`__shapes_MOD___copy_shapes_Box`)
 * or a procedure (`__final_demo_Box.0`). No Fortran name starts with `_`, so none of the user's can match.
 */
export function isAddedByFortran(name: string): boolean {
  return /^__[a-z][a-z\d_$.]*_MOD___[a-z]|^__(?:copy|final|deallocate)_\w+\.\d+$/.test(name);
}

/** The main program that gnatbind writes for each Ada program: `b~main.adb`, or under gprbuild `b__main.adb`. */
export function isAdaBinder(path: string): boolean {
  return /(?:^|\/)b(?:~|__)[^/]+\.ad[bs]$/.test(path);
}

/** GNAT compiles a protected subprogram under a name that ends in `N`, and one in `P` takes the lock around it. */
export function isAdaLockWrapper(name: string): boolean {
  return /[a-z\d]P(?:__\d+)*(?:X[bn]*)?(?:[.$]\d+)?$/.test(name);
}

/** The `when` condition of a protected entry, which GNAT makes a function of its own. */
export function isAdaBarrier(name: string): boolean {
  return /_B\d+[sb](?:X[bn]*)?(?:[.$]\d+)?$/.test(name);
}
