# This workflow has not been run. `.ci/run` runs the same script on the Kilted wheels.
name: test

on: [push, pull_request]

jobs:
  distribution:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        distro: [humble, jazzy, kilted]
    container:
      image: ros:${{ matrix.distro }}
      options: --privileged  # for the tests that make network namespaces
    steps:
      - uses: actions/checkout@v4
      - name: Install dependencies
        run: |
          apt-get update
          apt-get install -y python3-venv
          rosdep update --rosdistro ${{ matrix.distro }}
          rosdep install --from-paths . --rosdistro ${{ matrix.distro }} -y
      - name: Test
        shell: bash
        run: |
          source /opt/ros/${{ matrix.distro }}/setup.bash
          scripts/test

  wheels:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        wheels: [jazzy, kilted]
    steps:
      - uses: actions/checkout@v4
      - run: scripts/test
        env:
          SHSVL_WHEELS: ${{ matrix.wheels }}
