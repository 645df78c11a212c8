# Sourced by the run scripts. `need NAME...` installs those of the named dependencies that are missing.

debian_package() {
  case $1 in
    compiler) echo g++ ;;
    boost) echo libboost-dev ;;
    ctags) echo universal-ctags ;;
    aarch64) echo g++-aarch64-linux-gnu ;;
    qemu) echo qemu-user ;;
    libc++) echo libc++-dev libc++abi-dev ;;
    gsl) echo libgsl-dev ;;
    katex) echo libjs-katex fonts-katex ;;
    fftw) echo libfftw3-dev ;;
    matplotlib | scipy | venv) echo "python3-$1" ;;
    python-headers) echo python3-dev ;;
    *) echo "$1" ;;
  esac
}

has_header() { echo "#if !__has_include(<$1>)
#error
#endif" | "${CXX:-c++}" -std=c++20 -E -x c++ - >/dev/null 2>&1; }

# Prints a Python that has the module: the one on the path, or else the system's, which is where packages go.
python_with() {
  local python
  for python in python3 /usr/bin/python3; do
    if "$python" -c "import $1" >/dev/null 2>&1; then echo "$python" && return; fi
  done
  return 1
}

is_present() {
  case $1 in
    compiler) command -v "${CXX:-c++}" ;;
    boost) has_header boost/multiprecision/cpp_bin_float.hpp ;;
    catch2) has_header catch2/catch.hpp || has_header catch2/catch_test_macros.hpp ;;
    ctags) ctags --version | grep Universal ;;
    aarch64) command -v aarch64-linux-gnu-g++ ;;
    qemu) command -v qemu-aarch64 ;;
    libc++) echo '#include <vector>
int main() {}' | clang++ -stdlib=libc++ -x c++ - -o /dev/null ;;
    katex) [ -e "$katex/katex.min.js" ] ;;
    gsl) has_header gsl/gsl_sf_bessel.h ;;
    fftw) has_header fftw3.h ;;
    matplotlib | scipy) python_with "$1" ;;
    venv) python3 -c 'import ensurepip, venv' ;;
    python-headers) python3 -c 'import os, sysconfig; exit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))' ;;
    *) command -v "$1" ;;
  esac >/dev/null 2>&1
}

install_missing() {
  local name missing=() as_root=()
  for name in "$@"; do is_present "$name" || missing+=($(debian_package "$name")); done
  [ ${#missing[@]} -eq 0 ] && return
  if [ "$(id -u)" -ne 0 ]; then as_root=(sudo); fi
  if ! command -v apt-get >/dev/null || ! command -v "${as_root[0]:-apt-get}" >/dev/null; then
    echo "Missing, by their Debian names: ${missing[*]}" >&2
    echo "They cannot be installed from here. Install them, and run this again." >&2
    exit 1
  fi
  echo "Installing: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "Going on with the package lists at hand." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# One at a time, so that no script sees a package that another has half installed.
need() {
  {
    if command -v flock >/dev/null; then flock 9; fi
    install_missing "$@" 9<&-
  } 9<"$root/.ci/packages.sh"
}

# build PRESET [TARGET...] configures and builds in build/PRESET. What it prints goes to stderr.
build() {
  local preset=$1
  shift
  cmake -S "$root" --preset "$preset" --log-level=WARNING >/dev/null
  cmake --build "$root/build/$preset" --parallel "$(getconf _NPROCESSORS_ONLN)" ${1:+--target "$@"} >&2
}

# Installs Python packages into the project's own environment.
python_tools() {
  need python3 venv
  [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check "$@"
}

# The same, and the module as well unless it is there already and newer than its sources.
python_module() {
  need compiler cmake make boost python-headers
  python_tools numpy "$@"
  local stamp=$venv/eccmodes.stamp
  if [ ! -e "$stamp" ] || [ -n "$(find "$root/include" "$root/examples/python" -type f -newer "$stamp" ! -name '*.pyc')" ]; then
    echo "Building the Python module, which takes a few minutes." >&2
    python_tools --force-reinstall --no-deps "$root/examples/python"
    touch "$stamp"
  fi
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/build/venv
katex=${KATEX:-/usr/share/javascript/katex}
