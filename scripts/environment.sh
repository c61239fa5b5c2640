# Sourced by the other scripts. Sets `root`, `venv` and `wheels`, and defines `prepare`.
#
# SHSVL_WHEELS=jazzy takes the Jazzy wheels and numpy 1.x, in an environment of their own.
# PYTHON names the interpreter that makes the environment.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
case ${SHSVL_WHEELS:=kilted} in
  kilted) venv=$root/.venv wheels=ros ;;
  jazzy) venv=$root/.venv/jazzy wheels=ros-jazzy ;;
  *) echo "SHSVL_WHEELS must be kilted or jazzy, not $SHSVL_WHEELS" >&2; exit 2 ;;
esac

ros_is_sourced() {
  [[ -n ${ROS_DISTRO:-} ]] && python3 -c 'import rclpy' 2>/dev/null
}

# prepare JOB PIP_ARGUMENT...: install into `venv`, unless that was done for the same pins and place.
prepare() {
  local stamp=$venv/.ready-$1 pins=$root/scripts/pins-$SHSVL_WHEELS.txt wanted
  shift
  wanted=$({ echo "$root" "$@"; cat "$pins" "$root/setup.py"; } | cksum)
  mkdir -p "$venv"
  (
    flock 9  # several robots may be started at once
    [[ $(cat "$stamp" 2>/dev/null) == "$wanted" ]] && exit
    echo "Setting up $venv; this takes a minute or two, once." >&2
    touch "$root/.venv/COLCON_IGNORE"
    [[ -x $venv/bin/pip ]] || "${PYTHON:-python3}" -m venv "$venv"
    if ! "$venv/bin/python" -m pip install --no-compile --constraint "$pins" "$@" \
      >"$venv/pip.log" 2>&1; then
      tail -n 20 "$venv/pip.log" >&2
      echo "Set-up failed. The ROS 2 wheels need Linux on x86-64 and Python 3.10 to 3.13." >&2
      exit 1
    fi
    # On every core, where pip would use one. Under colcon, Python stores no bytecode by itself.
    "$venv/bin/python" -m compileall -qq -j0 -x '/tests/' "$venv/lib" "$root/shsvl_ros" &>/dev/null || true
    echo "$wanted" >"$stamp"
  ) 9>"$venv/.lock"
}
