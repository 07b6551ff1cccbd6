// Sources that are for another system than the one that was built for.

/** The words by which files and folders are given to one system or processor, each with its synonyms. */
// prettier-ignore
const PLATFORMS = [
  // Systems
  "win|windows|wince|winnt|vcbuild|uwp|w32|(?:win32|win64|mingw|msvc)[a-z\\d]*", "cygwin",
  "mac|apple|cocoa|ios|(?:macos|osx|darwin)[a-z]*", "linux", "android", "(?:free|net|open)?bsd",
  "solaris|sunos", "aix", "hpux", "qnx", "haiku", "fuchsia", "vms", "os2", "os400", "zos", "msdos", "amiga",
  "vxworks", "freertos", "zephyr", "arduino", "emscripten|wasm|wasi",
  // Processors
  "x86|x64|i386|amd64|sse\\d*|ssse3|avx\\d*", "arm|arm64|armv\\d+|aarch64|neon", "ppc|ppc64|powerpc|altivec",
  "mips\\d*", "riscv\\d*", "s390x?", "sparc", "avr", "esp32|esp8266", "stm32\\w*",
];

function anyOf(platforms: readonly string[], flags = ""): RegExp {
  return new RegExp(`(?<![a-z\\d])(?:${platforms.join("|") || "(?!)"})(?![a-z\\d])`, flags);
}

/** Headers that only one system has, with a word for that system. */
const HEADERS: [RegExp, string][] = [
  [
    /^(?:windows|winsock2?|ws2tcpip|winbase|wingdi|winreg|winuser|windef|wincrypt|tchar|direct|conio|crtdbg|objbase)\.h$/i,
    "windows",
  ],
  [/^(?:mach|mach-o|CoreFoundation|CoreServices|Foundation|Security|IOKit|dispatch)\//, "macos"],
  [/^android\//, "android"],
  [/^sys\/event\.h$/, "bsd"],
  [/^emscripten\b/, "emscripten"],
  [/^(?:avr\/|Arduino\.h$)/, "avr"],
];

/** Tells which sources name a platform that no compiled source names. Paths start from the root. */
export class Platforms {
  private readonly others: RegExp;

  constructor(compiled: readonly string[]) {
    const named = wordsOf(compiled.join("\n")).match(anyOf(PLATFORMS, "g"))?.join(" ");
    this.others = anyOf(PLATFORMS.filter((platform) => !named || !anyOf([platform]).test(named)));
  }

  explainsPath(path: string): boolean {
    return this.others.test(wordsOf(path));
  }

  explainsInclude(header: string): boolean {
    return HEADERS.some(([pattern, word]) => pattern.test(header) && this.explainsPath(word));
  }
}

/** In lower case, with `FileWin32` split in two. */
function wordsOf(path: string): string {
  return `${path} ${path.replace(/([a-z])([A-Z])/g, "$1 $2")}`.toLowerCase();
}
