"""Input past a limit is refused under a cap on memory and on processor time."""

import resource
import unittest
import zipfile

from harness import CommandTest

FIT = ["optimize", "t", "--design", "a", "--minimize", "y", "--threads", "1"]


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


class Limits(CommandTest):
    def check_refused(self, message, *words):
        self.assertIn(message, self.sobbo(*FIT, *words, status=2, preexec_fn=cap).stderr)

    def write_workbook(self, pieces, strings="<s/>"):
        def links(*kinds):
            each = "<Relationship Id='{0}' Type='{0}' Target='{0}.xml'/>"
            return "<r>" + "".join(map(each.format, kinds)) + "</r>"

        with zipfile.ZipFile(self.folder / "t", "w", zipfile.ZIP_DEFLATED) as book:
            book.writestr("_rels/.rels", links("officeDocument"))
            book.writestr("_rels/officeDocument.xml.rels", links("worksheet", "sharedStrings"))
            book.writestr("officeDocument.xml", "<sheet name='s' id='worksheet'/>")
            book.writestr("sharedStrings.xml", strings)
            with book.open("worksheet.xml", "w") as sheet:
                for piece in pieces:
                    sheet.write(piece.encode())

    def test_bytes(self):
        with (self.folder / "t").open("wb") as sparse:
            sparse.truncate((4 << 30) + 1)
        self.check_refused("limit of 4 GiB")

    def test_text(self):
        wide = "a,y," + ",".join(f"c{i}" for i in range(16_000)) + "\n"
        for text, message in [
            ("a,y\n" + "1,2\n" * 500 + "\n" * 100_000_000, "limit of 100000000 lines"),
            ("a,y" + "," * 20_000_000 + "z\n1,2\n", "limit of 16384 columns"),
            ("a,y\n1,2\n" + "x" * 20_000_000 + ",3\n", "limit of 131072 bytes"),
            ("a,y\n" + "".join(f"id{i},{i}\n" for i in range(200_000)), "at most 500"),
            (wide + "1,2" + "," * 16_000 + "\n" + "1,2\n" * 1_000_000, "is short"),
        ]:
            with self.subTest(message):
                self.write("t", text)
                self.check_refused(message)

    def test_workbooks(self):
        self.write_workbook(["<w>", *[" " * (1 << 20)] * 200, "</w>"])
        self.check_refused("unpacks to more than the limit")
        cells = "<row><c t='s'><v>0</v></c></row>" * 100_000
        self.write_workbook(["<w>", cells, "</w>"], f"<s><si><t>{'x' * 100_000}</t></si></s>")
        self.check_refused("limit on a workbook's unpacked size")
        self.write_workbook(["<w><c r='A99999999'><v>1</v></c></w>"])
        self.check_refused("limit of 1048576 rows")
        self.write_workbook(["<!DOCTYPE w [<!ENTITY e 'eeee'>]><w>&e;</w>"])
        self.check_refused("document type")

    def test_networks(self):
        self.write("t", "a,y\n1,2\n2,1\n3,4\n")
        self.check_refused("4096", "--width", "100000")
        self.check_refused("20000000", "--width", "4096", "--depth", "16")


if __name__ == "__main__":
    unittest.main()
