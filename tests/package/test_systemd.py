"""Boots Debian in QEMU, without a network, and has guest.sh try the package under its systemd."""

import subprocess

from harness import BUILD, ROOT, ProcessTest

MAKE_DISK = "tar -xf $0 -C root && cp -R test root && mke2fs -q -t ext4 -d root disk 1G"
KERNEL_ARGUMENTS = ("root=/dev/vda rw console=ttyS0 quiet panic=-1 systemd.run=/test/guest.sh"
                    " systemd.run_success_action=reboot systemd.run_failure_action=reboot")
LIMIT_S = 900


class Systemd(ProcessTest):
    def test_the_package_in_a_machine_of_its_own(self):
        folder = self.folder()
        (folder / "root").mkdir()
        (folder / "test").mkdir()
        deb = max(BUILD.glob("modesd_*.deb"), key=lambda path: path.stat().st_mtime)
        for command in [
                ["cp", deb, ROOT / "tests" / "package" / "guest.sh", "test"],
                ["cc", "-shared", "-fPIC", "-I", ROOT, "-I", ROOT / "protocol", "-o",
                 "test/driver.so", ROOT / "daemon" / "sensors" / "example" / "example.c", "-lm"],
                ["fakeroot", "sh", "-c", f"PATH=$PATH:/sbin; {MAKE_DISK}",
                 BUILD / "machine" / "root.tar"]]:
            subprocess.run(command, cwd=folder, check=True)
        log = BUILD / "machine" / "console.log"
        subprocess.run(
            ["qemu-system-x86_64", "-m", "512", "-nic", "none", "-display", "none", "-no-reboot",
             "-kernel", "root/vmlinuz", "-initrd", "root/initrd.img", "-append", KERNEL_ARGUMENTS,
             "-drive", "file=disk,format=raw,if=virtio", "-serial", f"file:{log}",
             "-serial", "null"], cwd=folder, check=True, timeout=LIMIT_S)
        self.assertTrue(b"guest: all passed" in log.read_bytes(), f"see {log}")
