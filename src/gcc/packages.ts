/** How to install what a GCC lacks, with the package manager that it came from. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

export type Origin =
  "apt" | "dnf" | "zypper" | "pacman" | "apk" | "conda" | "brew" | "port" | "msys2" | "unknown";

/** "plugin" is GCC's plugin headers, with the `gmp.h` that they include. */
export type Need = "gcc" | "g++" | "plugin" | "libc" | "multilib";

interface Manager {
  /** What `gcc --version` has in its first line. */
  readonly banner?: RegExp;
  /** The `ID` or `ID_LIKE` of /etc/os-release. */
  readonly system?: RegExp;
  readonly command: string;
  /** `#` stands for GCC's major version. A need that is left out has no package. */
  readonly packages: Partial<Record<Need, string>>;
}

const managers: Readonly<Record<Exclude<Origin, "unknown">, Manager>> = {
  apt: {
    banner: /\((Debian|Ubuntu|Raspbian)/,
    system: /debian|ubuntu/,
    command: "apt install",
    packages: {
      gcc: "gcc libc6-dev",
      "g++": "g++",
      plugin: "gcc-#-plugin-dev",
      libc: "libc6-dev",
      multilib: "gcc-#-multilib",
    },
  },
  dnf: {
    banner: /\(Red Hat/,
    system: /fedora|rhel|centos/,
    command: "dnf install",
    packages: {
      gcc: "gcc",
      "g++": "gcc-c++",
      plugin: "gcc-plugin-devel gmp-devel",
      libc: "glibc-devel",
      multilib: "glibc-devel.i686",
    },
  },
  zypper: {
    banner: /\(SUSE/,
    system: /suse/,
    command: "zypper install",
    packages: {
      gcc: "gcc",
      "g++": "gcc#-c++",
      plugin: "gcc#-devel gmp-devel",
      libc: "glibc-devel",
      multilib: "gcc#-32bit",
    },
  },
  pacman: {
    system: /\barch\b/,
    command: "pacman -S",
    packages: { gcc: "gcc", "g++": "gcc", plugin: "gmp", libc: "glibc", multilib: "lib32-glibc" },
  },
  apk: {
    banner: /\(Alpine/,
    system: /alpine/,
    command: "apk add",
    packages: { gcc: "gcc musl-dev", "g++": "g++", plugin: "gmp-dev", libc: "musl-dev" },
  },
  conda: {
    banner: /\((conda-forge|Anaconda)/,
    command: "conda install -c conda-forge",
    packages: { gcc: "gcc", "g++": "gxx=#", plugin: "gmp", libc: "sysroot_linux-64" },
  },
  brew: {
    banner: /\(Homebrew/,
    command: "brew install",
    packages: { gcc: "gcc", "g++": "gcc@#", plugin: "gmp" },
  },
  port: {
    banner: /\(MacPorts/,
    command: "port install",
    packages: { gcc: "gcc#", "g++": "gcc#", plugin: "gmp" },
  },
  msys2: {
    banner: /MSYS2/,
    command: "pacman -S",
    packages: { gcc: "mingw-w64-ucrt-x86_64-gcc", libc: "mingw-w64-ucrt-x86_64-headers" },
  },
};

const WITHOUT_PACKAGE: Readonly<Record<Need, string>> = {
  gcc: "install GCC",
  "g++": "install g++",
  plugin: "use a GCC that was configured with --enable-plugin, and install GMP's headers",
  libc: "install the C library's headers",
  multilib: "use a GCC that has 32-bit libraries",
};

export interface Source {
  readonly origin: Origin;
  readonly major?: number;
  /** The conda environment that holds the GCC. */
  readonly prefix?: string;
}

const find = (test: (manager: Manager) => boolean | undefined): Origin | undefined =>
  (Object.keys(managers) as (keyof typeof managers)[]).find((name) => test(managers[name]));

/** Where a GCC would come from on this system. */
export function systemSource(): Source {
  if (process.platform === "win32") return { origin: "msys2" };
  if (process.platform === "darwin") return { origin: "brew" };
  const release = existsSync("/etc/os-release") ? readFileSync("/etc/os-release", "utf8") : "";
  const names = release.match(/^ID(_LIKE)?=.*/gm)?.join(" ") ?? "";
  return { origin: find(({ system }) => system?.test(names)) ?? "unknown" };
}

/** `banner` is the first line of `gcc --version`. */
export function sourceOf(gcc: string, banner: string, major: number): Source {
  const path = realpathSync(gcc);
  const prefix = dirname(dirname(path));
  if (existsSync(join(prefix, "conda-meta"))) return { origin: "conda", major, prefix };
  const named = find((manager) => manager.banner?.test(banner));
  // Arch's GCC calls itself "(GCC)", as one built by hand does.
  return { origin: named ?? (prefix === "/usr" ? systemSource().origin : "unknown"), major };
}

/** A command line, such as `apt install g++ gcc-12-plugin-dev`, or else a sentence. */
export function howToInstall({ origin, major, prefix }: Source, ...needs: Need[]): string {
  if (origin === "msys2" && needs.some((need) => need === "plugin" || need === "g++")) {
    return "run midend in WSL; it cannot build its plugin for a GCC from MSYS2";
  }
  const manager = origin === "unknown" ? undefined : managers[origin];
  const packages = needs.map((need) => manager?.packages[need]);
  if (!manager || packages.includes(undefined)) {
    return needs.map((need) => WITHOUT_PACKAGE[need]).join("; ");
  }
  const quoted =
    prefix && /[^\w./-]/.test(prefix) ? `'${prefix.replaceAll("'", "'\\''")}'` : prefix;
  const names = [...new Set(packages)].join(" ").replaceAll("#", String(major));
  return `${manager.command}${quoted ? ` -p ${quoted}` : ""} ${names}`;
}
