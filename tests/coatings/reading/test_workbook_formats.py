"""Rich text in each format of workbook, XLSX as other programs write it, and Excel 2003 XML."""

import io
import zipfile

import pytest
import xlsxwriter
import xlwt

from tests.coatings.reading.forms import archive, edited, ods_of, refusal, rows, warnings, xlsx

HEADER = ["Date", "Line", "Material", "Quantity", "Unit"]
CELLS = ["2025-03-13", "Laminator", "Aqua 40", "100", "gal"]
ROW = "|".join(CELLS)


def rich_xlsx(table):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        fonts = {"": {}, "s": {"font_strikeout": 1}, "sup": {"font_script": 1}, "b": {"bold": 1}}
        sheet = book.add_worksheet()
        for row, cells in enumerate(table):
            for column, runs in enumerate(cells):
                if len(runs) == 1:
                    sheet.write_string(row, column, runs[0][1])
                else:
                    parts = [part for tag, text in runs for part in (book.add_format(fonts[tag]), text)]
                    sheet.write_rich_string(row, column, *parts)
    return saved.getvalue()


def rich_xls(table):
    fonts = {"": "", "s": "struck_out on", "sup": "escapement superscript", "b": "bold on"}
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Log")
    for row, cells in enumerate(table):
        for column, runs in enumerate(cells):
            sheet.write_rich_text(row, column, [(text, xlwt.easyfont(fonts[tag])) for tag, text in runs])
    book.save(saved)
    return saved.getvalue()


def marked_up(table, row, cell, run):
    def text_of(runs):
        return "".join(run(tag, text) if tag else text for tag, text in runs)

    return "".join(row % "".join(cell % text_of(runs) for runs in cells) for cells in table)


def rich_ods(table):
    fonts = {
        "s": 'text-line-through-style="solid"',
        "sup": 'text-position="33% 58%"',
        "b": 'font-weight="bold"',
    }
    styles = "".join(f'<style name="{tag}"><text-properties {font}/></style>' for tag, font in fonts.items())
    span = '<span style-name="{}">{}</span>'.format
    body = marked_up(table, "<table-row>%s</table-row>", "<table-cell><p>%s</p></table-cell>", span)
    return ods_of(f"{styles}<table>{body}</table>")


def rich_html(table):
    return f"<table>{marked_up(table, '<tr>%s</tr>', '<td>%s</td>', '<{0}>{1}</{0}>'.format)}</table>"


def excel_xml(body, styles="", more=""):
    return (
        '<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n'
        '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" '
        f'xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="Log"><Table>{body}</Table></Worksheet>{more}</Workbook>'
    )


def rich_excel_xml(table):
    def tagged(tag, text):
        return f"<{tag.title()}>{text}</{tag.title()}>"

    return excel_xml(
        marked_up(table, "<Row>%s</Row>", '<Cell><Data ss:Type="String">%s</Data></Cell>', tagged)
    )


def with_runs(row, column, *runs):
    table = [[[("", text)] for text in cells] for cells in (HEADER, CELLS)]
    table[row][column] = runs
    return table


@pytest.mark.parametrize("write", [rich_xlsx, rich_xls, rich_ods, rich_html, rich_excel_xml])
class TestRichText:
    def test_a_figure_that_is_partly_struck_out_is_refused(self, write):
        message = refusal(write(with_runs(1, 3, ("s", "90"), ("", " 100"))))
        assert 'row 2, column quantity: Part of "90 100" is struck out' in message

    def test_a_figure_with_a_footnote_mark_is_refused(self, write):
        message = refusal(write(with_runs(1, 3, ("", "10"), ("sup", "2"))))
        assert 'row 2, column quantity: "10" has a raised' in message

    def test_a_date_or_a_name_that_is_partly_struck_out_is_refused(self, write):
        assert "struck out" in refusal(write(with_runs(1, 0, ("", "2025-03-"), ("s", "1"), ("", "3"))))
        assert "struck out" in refusal(write(with_runs(1, 2, ("s", "Solvent 88"), ("", " Aqua 40"))))

    def test_a_mark_on_a_header_or_a_name_is_left_out(self, write):
        assert rows(write(with_runs(0, 3, ("", "Quantity"), ("sup", "1")))) == [ROW]
        assert rows(write(with_runs(1, 2, ("", "Aqua 40"), ("sup", "1")))) == [ROW]

    def test_other_changes_of_font_mean_nothing(self, write):
        assert rows(write(with_runs(1, 3, ("b", "1"), ("", "00")))) == [ROW]
        assert rows(write(with_runs(1, 0, ("", "March 13"), ("sup", "th"), ("", ", 2025")))) == [ROW]


@pytest.mark.parametrize(
    "cell",
    [
        't="inlineStr"><v>100</v><is><t>100</t></is>',
        't="inlineStr"><is><t>100</t></is><v>100</v>',
        't="inlineStr"><v>0</v><is><r><t>10</t></r><r><t>0</t></r></is>',
        't="inlineStr"><v>100</v>',
        't="n"><v>100</v><is><t>100</t></is>',
    ],
)
def test_an_inline_string_with_a_value_is_read_once(cell):
    book = xlsx([HEADER, [*CELLS[:3], 7, "gal"]])
    assert rows(edited(book, "xl/worksheets/sheet1.xml", 't="n"><v>7</v>', cell)) == [ROW]


@pytest.mark.parametrize(
    "respell", [str.upper, str.lower, "/{}".format, lambda name: name.replace("/", "\\")]
)
def test_parts_are_found_whatever_their_case_and_slashes(respell):
    with zipfile.ZipFile(io.BytesIO(rich_xlsx(with_runs(1, 3, ("", "100"))))) as source:
        assert rows(archive({respell(name): source.read(name) for name in source.namelist()})) == [ROW]


def xml_cell(value, kind="String", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_excel_2003_xml(encoding):
    header = "".join(map(xml_cell, ["Date", "Line", "Batch", "Material", "Qty (gal)"]))
    comment = "<Comment><ss:Data><B>5</B></ss:Data></Comment>"
    body = (
        f'<Row ss:Index="3">{header}</Row><Row>{xml_cell("2025-03-13T00:00:00.000", "DateTime")}'
        + xml_cell("Laminator", more='ss:MergeDown="1"')
        + xml_cell("Aqua 40", more='ss:Index="4"')
        + f'<Cell><Data ss:Type="Number">1.3999999999999999</Data>{comment}</Cell></Row><Row>'
        + xml_cell(45730, "Number", 'ss:StyleID="day"')
        + xml_cell("Toluene", more='ss:Index="4"')
        + f"{xml_cell(1.125, 'Number')}</Row>"
    )
    style = '<Style ss:ID="day"><NumberFormat ss:Format="Short Date"/></Style>'
    options = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    content = excel_xml(body, style, f'<Worksheet ss:Name="Old"><Table>{body}</Table>{options}</Worksheet>')
    assert rows(content.encode(encoding)) == [
        "2025-03-13|Laminator|Aqua 40|1.4|gal",
        "2025-03-14|Laminator|Toluene|1.125|gal",
    ]
    assert "hidden" in warnings(content)


def test_excel_2003_xml_keeps_percentages_and_refuses_what_has_no_value():
    header = "".join(map(xml_cell, ["material", "density_lb_gal", "voc_wt_pct"]))
    style = '<Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>'

    def book(voc):
        return excel_xml(
            f"<Row>{header}</Row><Row>{xml_cell('Glue')}{xml_cell(9, 'Number')}{voc}</Row>", style
        )

    assert rows(book(xml_cell(0.04, "Number", 'ss:StyleID="p"'))) == ["Glue|9|4"]
    assert "no stored result" in refusal(book('<Cell ss:Formula="=1+1"/>'))
    assert "#REF!" in refusal(book(xml_cell("#REF!", "Error")))
    assert "damaged" in refusal(book("")[:-30])
