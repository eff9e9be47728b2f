# shellcheck shell=bash
# The set-up that the scripts share; source it. It writes only to standard error, and keeps the working folder.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
with_clang=0

# install_packages NAME...: installs those of the Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: make sure that you have the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
      return 2
    fi
    as_root=(sudo)
  fi
  echo "Installing Debian packages: ${missing[*]}" >&2
  # Standard input may hold the user's program.
  "${as_root[@]}" apt-get update -qq >&2 </dev/null
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# need_clang: has the builds that follow include the C importer.
need_clang() {
  install_packages libclang-cpp14-dev libclang-14-dev llvm-14-dev
  with_clang=1
}

# build TARGET...: brings build/ up to date, in release mode unless it was configured otherwise.
build() {
  install_packages g++ cmake ninja-build antlr4 libantlr4-runtime-dev libeigen3-dev libsdp-dev liblapack-dev \
    libblas-dev libgfortran-12-dev libmpfi-dev libmpfr-dev libgmp-dev libcli11-dev nlohmann-json3-dev \
    libfmt-dev libgtest-dev
  if [[ ! -f $root/build/build.ninja && ! -f $root/build/Makefile ]]; then
    cmake -S "$root" --preset release --fresh >&2 </dev/null
  fi
  if ((with_clang)) && ! grep -qx 'ELLCONE_WITH_C:INTERNAL=ON' "$root/build/CMakeCache.txt"; then
    cmake -S "$root" -B "$root/build" -DELLCONE_C=ON >&2 </dev/null
  fi
  cmake --build "$root/build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "$@" >&2 </dev/null
}
