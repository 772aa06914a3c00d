"""One sample, saved in random forms, always reads back the same."""

import csv
import datetime
import io

import numpy as np
import pandas as pd
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

import fishlab
from fishlab._files.layout import LAYOUTS

DAYS = [datetime.date(2021, month, day) for month, day in ((1, 14), (3, 9), (6, 2), (10, 25))]
MIDLENGTHS = list(range(11, 27, 2))
COUNTS = np.random.default_rng(1).poisson(3, (len(MIDLENGTHS), len(DAYS))) + np.eye(8, 4, dtype=int)
COUNTS[-1] += 1
WORDS = [
    ("Date", "Total length (cm)", "Count", "Total"),
    ("日期", "全长(cm)", "尾数", "合计"),
    ("Fecha", "Talla (cm)", "Frecuencia", "Total general"),
    ("Data", "Comprimento (cm)", "Frequência", "Soma"),
    ("Date", "Longueur (cm)", "Effectif", "Somme"),
    ("Tanggal", "Panjang total (cm)", "Frekuensi", "Jumlah"),
]
DATE_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d", None]


def rows_for(layout, words, days, ranges, totals):
    date, length, count, total = words
    classes = [f"{mid - 1}-{mid + 0.9}" if ranges else mid for mid in MIDLENGTHS]
    fish = [[mid + 0.5 for mid in np.repeat(MIDLENGTHS, column).tolist()] for column in COUNTS.T]
    if layout == "one_row_per_fish":
        return [
            [date, length],
            *([day, x] for day, some in zip(days, fish, strict=True) for x in some),
        ]
    if layout == "lengths_by_sample":
        padded = [some + [""] * (max(map(len, fish)) - len(some)) for some in fish]
        return [days, *map(list, zip(*padded, strict=True))]
    if layout == "long_with_counts":
        cells = np.ndenumerate(COUNTS)
        return [[date, length, count], *([days[j], classes[i], int(n)] for (i, j), n in cells)]
    table = pd.DataFrame(COUNTS, classes, days)
    if totals:
        table[total] = table.sum(axis=1)
        table.loc[total] = table.sum()
    corner, table = (length, table) if layout == "classes_by_samples" else (date, table.T)
    return [[corner, *table.columns], *([name, *row.tolist()] for name, row in table.iterrows())]


def as_bytes(rows, form, encoding):
    if form == "xls":
        book = xlwt.Workbook()
        sheet, style = book.add_sheet("Data"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell, *[style] * isinstance(cell, datetime.date))
        book.save(saved := io.BytesIO())
        return saved.getvalue()
    if form in ("openpyxl", "odf"):
        pd.DataFrame(map(dict, map(enumerate, rows))).to_excel(
            saved := io.BytesIO(), engine=form, header=False, index=False
        )
        return saved.getvalue()
    if form == ";":
        rows = [
            [str(c).replace(".", ",") if str(c).count(".") == 1 else c for c in row] for row in rows
        ]
    csv.writer(text := io.StringIO(), delimiter=form).writerows(rows)
    legacy = "gbk" if any(ord(letter) > 255 for letter in text.getvalue()) else "cp1252"
    return text.getvalue().encode(encoding or legacy)


@settings(max_examples=250)
@given(
    layout=st.sampled_from(LAYOUTS),
    words=st.sampled_from(WORDS),
    date_form=st.sampled_from(DATE_FORMS),
    form=st.sampled_from([",", ";", "\t", "openpyxl", "odf", "xls"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", None]),
    extras=st.sets(st.sampled_from(["title", "gap", "footnote", "ranges", "totals"])),
)
def test_the_same_sample_comes_back(layout, words, date_form, form, encoding, extras):
    days = [day.strftime(date_form) if date_form else day for day in DAYS]
    rows = rows_for(layout, words, days, "ranges" in extras, "totals" in extras)
    if "gap" in extras:
        rows.insert(3, [])
    rows = [["Lake survey 2021"], []] * ("title" in extras) + rows
    rows += [[], ["Source: made up"]] * ("footnote" in extras)
    sample = fishlab.read(as_bytes(rows, form, encoding), unit="cm")
    assert sample.reading.layout == layout
    counted = sample.to_frequency(2) if isinstance(sample, fishlab.FishRecords) else sample
    assert counted.midlengths.tolist() == MIDLENGTHS
    assert counted.dates.tolist() == DAYS
    assert counted.counts.tolist() == COUNTS.tolist()
