/**
 * A whole number of 32 bits, with a sign. Node notices such numbers as it runs, but the executable's compiler must be
 * told, or it works in floating point. So the hottest loops write `| 0` after what they read or add, and their fields
 * have this type. The executable's build fails where a value that is stored in one might not fit.
 */
export type Int = number;
