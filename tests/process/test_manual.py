"""The manual's links resolve, and its man pages and the bash completion agree with --help."""

import re

from harness import MODESCTL, MODESD, ROOT, ProcessTest, run
from manual_links import dead_links

OPTION = r"--[a-z][a-z0-9-]*"
PAGES = ROOT / "docs" / "man"
COMPLETE = '''. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
              read -r _ _ function _ < <(complete -p "${1##*/}")
              $function; printf '%s\\n' "${COMPREPLY[@]}"'''


def options(*command):
    text = run(*command, "--help", check=True).stdout
    return set(re.findall(OPTION, text.split("\nExample")[0])) | {"--help"}


def commands():
    return re.findall(r"^  ([a-z][a-z-]*) ", run(MODESCTL, "--help").stdout.split("\nOptions")[0],
                      re.MULTILINE)


def described(text):
    """The options that are set in bold by themselves, and so not those of an example."""
    return set(re.findall(rf"\*({OPTION})\*", text))


def sections(page):
    """By the first word of a subheading. Each has the text under its main heading, too."""
    found = {}
    for chapter in re.split(r"^# ", (PAGES / page).read_text(), flags=re.MULTILINE):
        opening, *parts = re.split(r"^## ", chapter, flags=re.MULTILINE)
        found |= {part.split()[0]: opening + part for part in parts}
    return found


def completions(*words, **options):
    done = run("bash", "-c", COMPLETE, ROOT / "daemon" / "modesctl" / "completion.bash", *words,
               **options)
    return set(filter(None, done.stdout.splitlines() + done.stderr.splitlines()))


class Links(ProcessTest):
    def test_each_one_in_the_manual_resolves(self):
        self.assertEqual(dead_links(ROOT), [])

    def test_a_missing_file_or_heading_is_found(self):
        root = self.folder()
        (root / "docs").mkdir()
        (root / "README.md").write_text(
            "# Top\n[a](docs/page.md#a-sensors-life-i007450) [b](#top) [c](https://example.org/)\n"
            "[d](docs/page.md#comment) ![e](docs/none.png) [two\nlines](#gone)\n")
        (root / "docs" / "page.md").write_text(
            "## A sensor's `life` (I007/450)\n```\n# Comment [f](none)\n```\n[g](README.md)\n")
        self.assertEqual(dead_links(root), ["README.md: docs/page.md#comment",
                                            "README.md: docs/none.png", "README.md: #gone",
                                            "docs/page.md: README.md"])


class ManPages(ProcessTest):
    def test_they_format_without_a_warning(self):
        for page in "modesd.8", "modesd.conf.5", "modesctl.1":
            roff = run("scdoc", stdin=(PAGES / f"{page}.scd").read_bytes(), text=False)
            self.assertEqual((roff.returncode, roff.stderr), (0, ""), page)
            done = run("groff", "-man", "-Tutf8", "-z", "-ww", stdin=roff.stdout)
            self.assertEqual((done.returncode, done.stderr), (0, ""), page)

    def test_modesd_8_has_exactly_the_options(self):
        self.assertEqual(described((PAGES / "modesd.8.scd").read_text()), options(MODESD))

    def test_modesctl_1_has_exactly_the_commands_and_their_options(self):
        found, shared = sections("modesctl.1.scd"), options(MODESCTL)
        self.assertCountEqual(found, commands())
        self.assertLessEqual(shared, described((PAGES / "modesctl.1.scd").read_text()))
        for command, text in found.items():
            with self.subTest(command=command):
                # The one option of the peers' chapter that is for data link users only.
                foreign = {"--keep-alive"} if command == "interrogate" else set()
                self.assertEqual(described(text) - shared - foreign,
                                 options(MODESCTL, command) - shared)


class Completion(ProcessTest):
    def test_every_command_and_option_is_offered(self):
        self.assertEqual(completions(MODESD, "--"), options(MODESD))
        self.assertEqual(completions(MODESCTL, "--"), options(MODESCTL))
        self.assertEqual(completions(MODESCTL, ""), set(commands()))
        for command in commands():
            self.assertEqual(completions(MODESCTL, command, "--"), options(MODESCTL, command))

    def test_a_word_is_completed_by_its_place(self):
        folder = self.folder()
        (folder / "a day.pcap").touch()
        for words, expected in [(["st"], {"status", "state"}),
                                (["--socket", "status", "pe"], {"peers"}),
                                (["--socket", "=", "a"], {"a day.pcap"}),
                                (["decode", "--raw", ""], {"a day.pcap"}),
                                (["decode", "--category", ""], set()),
                                (["gicb", "--key", ""], {"a day.pcap"}),
                                (["watch", "--direction", "="], {"in", "out"}),
                                (["log-level", "d"], {"debug"}),
                                (["status", ""], set())]:
            self.assertEqual(completions(MODESCTL, *words, cwd=folder), expected, words)
        self.assertEqual(completions(MODESD, "--config", "", cwd=folder), {"a day.pcap"})
