"""Each row of docs/conformance.md names tests that `make test` runs, or else gives a reason."""

import ast
import pathlib
import re
import tempfile
import unittest

TESTS = pathlib.Path(__file__).resolve().parent
PAGE = (TESTS.parent / "docs" / "conformance.md").read_text()
HEADER = "| Section | What it asks | Shown by |"

# The files that tests.mk runs.
CHECK_FILE = re.compile(r"(?!fuzz/|bench/|process/)(\w+/)*test_\w+\.c")
PYTHON_FILE = re.compile(r"(process/)?test_\w+\.py")

ADDED_TO_CASE = r"tcase_add_(?:loop_)?test\((?:[^,(]|\([^)]*\))+,\s*(\w+)"


def tables():
    """The cells of each row, by the category in the heading above it."""
    found = {}
    for chapter in re.split(r"^## ", PAGE, flags=re.MULTILINE):
        if HEADER in chapter:
            lines = [line for line in chapter.splitlines() if line.startswith("|")][2:]
            found[chapter.split()[0]] = [[cell.strip() for cell in line.split("|")[1:-1]]
                                         for line in lines]
    return found


def named_tests(cell):
    return [name for name in re.findall(r"`([^`]*)`", cell) if re.search(r":|\.c\b|\.py\b", name)]


def check_tests(source):
    """Those that are defined and added to a case. One that needs a recording may be skipped."""
    source = re.sub(r"/\*.*?\*/|//[^\n]*|#if 0.*?#endif", "", source, flags=re.DOTALL)
    return (set(re.findall(r"START_TEST\(\s*(\w+)", source))
            & set(re.findall(ADDED_TO_CASE, source)))


def python_tests(source):
    def may_be_skipped(node):
        return any("skip" in ast.unparse(decorator) for decorator in node.decorator_list)

    return {method.name for case in ast.parse(source).body
            if isinstance(case, ast.ClassDef) and case.bases and not may_be_skipped(case)
            for method in case.body
            if isinstance(method, ast.FunctionDef) and method.name.startswith("test")
            and not may_be_skipped(method)}


def is_run(name, folder=TESTS):
    file, _, test = name.partition(":")
    if not (folder / file).is_file():
        return False
    if CHECK_FILE.fullmatch(file):
        return test in check_tests((folder / file).read_text())
    return bool(PYTHON_FILE.fullmatch(file)) and test in python_tests((folder / file).read_text())


class Conformance(unittest.TestCase):
    maxDiff = None

    def test_each_category_has_a_table_with_one_row_a_section(self):
        self.assertEqual(list(tables()), ["CAT007", "CAT014", "CAT017", "CAT018"])
        for rows in tables().values():
            self.assertTrue(rows)
            self.assertEqual([row for row in rows if len(row) != 3 or not all(row)], [])
            self.assertEqual(len({row[0] for row in rows}), len(rows))

    def test_each_row_names_a_test_or_gives_a_reason(self):
        self.assertEqual([row for rows in tables().values() for row in rows
                          if not named_tests(row[2]) and not row[2].endswith(".")], [])

    def test_each_named_test_is_run(self):
        self.assertEqual([name for rows in tables().values() for row in rows
                          for name in named_tests(row[2]) if not is_run(name)], [])

    def test_a_test_that_is_not_run_is_found(self):
        suite = ("START_TEST(added) START_TEST(looped) START_TEST(forgotten) START_TEST(hidden)\n"
                 "tcase_add_test(new(a, b), added); tcase_add_loop_test(tests,\n looped, 0, 2);\n"
                 "/* tcase_add_test(tests, hidden); */\n")
        files = {"test_a.c": suite, "rig.c": suite,
                 "test_b.py": "class B(Case):\n def test_run(self): pass\n def helper(self): pass\n"
                              " @skip('')\n def test_off(self): pass\ndef test_loose(): pass\n"}
        run = ["test_a.c:added", "test_a.c:looped", "test_b.py:test_run"]
        others = ["test_a.c:forgotten", "test_a.c:hidden", "test_a.c:absent", "test_a.c",
                  "rig.c:added", "test_c.c:added", "test_b.py:helper", "test_b.py:test_off",
                  "test_b.py:test_loose"]
        with tempfile.TemporaryDirectory() as folder:
            for name, text in files.items():
                pathlib.Path(folder, name).write_text(text)
            self.assertEqual([name for name in run + others if is_run(name, pathlib.Path(folder))],
                             run)
