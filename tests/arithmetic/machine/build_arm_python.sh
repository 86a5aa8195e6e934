#!/bin/sh
# Unpacks Debian's aarch64 Python, the package's dependencies and an emulator into the folder $1, and writes the
# launcher $1/python. It needs Debian on x86-64, and installs nothing elsewhere.
set -eu
folder=$1
[ -x "$folder/python" ] && exit 0
system=$folder/system
mkdir -p "$folder/lists/partial" "$folder/archives/partial"
touch "$folder/status"

cat > "$folder/apt.conf" <<END
Dir::State::Lists "$folder/lists";
Dir::State::Status "$folder/status";
Dir::Cache "$folder";
APT::Architecture "arm64";
APT::Architectures { "arm64"; "amd64"; };
APT::Sandbox::User "$(id -un)";
Debug::NoLocking "true";
END
apt-get -qq -c "$folder/apt.conf" update
apt-get -qq -c "$folder/apt.conf" install --download-only --no-install-recommends \
    python3 libgomp1 libstdc++6 qemu-user-static:amd64
find "$folder/archives" -name '*.deb' -exec dpkg-deb --extract {} "$system" ';'

interpreter=$(readlink "$system/usr/bin/python3")
python -m pip install --quiet --no-compile --only-binary :all: --python-version "${interpreter#python}" \
    --platform manylinux2014_aarch64 --platform manylinux_2_27_aarch64 --platform manylinux_2_28_aarch64 \
    --target "$system/usr/lib/python3/dist-packages" 'galois<0.5' hypothesis numba pytest scipy threadpoolctl tqdm

cat > "$folder/python" <<END
#!/bin/sh
export QEMU_CPU=neoverse-n1 QEMU_LD_PREFIX="$system" QEMU_ARGV0="$folder/python" QEMU_SET_ENV=PYTHONHOME="$system/usr"
exec "$system/usr/bin/qemu-aarch64-static" "$system/usr/bin/$interpreter" "\$@"
END
chmod +x "$folder/python"
