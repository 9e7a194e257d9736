"""A tidy table of bounds, reshaped as books, web pages, notes and workbooks have it."""

from itertools import product


class Bounds:
    def __init__(self, rows):
        self.pairs = {(row["alpha"], int(row["N"]), int(row["k"])): (row["dL"], row["dU"]) for row in rows}
        self.levels, self.sizes, self.ks = (sorted({key[part] for key in self.pairs}) for part in range(3))

    def panels(self, width):
        return [self.ks[first : first + width] for first in range(0, len(self.ks), width)]

    def row(self, alpha, N, ks, placeholder):
        return [str(N), *(cell for k in ks for cell in self.pairs.get((alpha, N, k), (placeholder, placeholder)))]


def percent(alpha):
    return f"{float(alpha) * 100:g}"


def textbook(bounds, path):
    """Fixed widths, no leading zeros, dashes, panels, and pages that are continued."""
    lines = []
    for alpha, ks in product(bounds.levels, bounds.panels(10)):
        for first in range(0, len(bounds.sizes), 30):
            title = f"Durbin-Watson Statistic: {percent(alpha)} Per Cent Significance Points of dL and dU"
            lines += ["\fTable A (continued)" if first else title, ""]
            lines.append("    " + "".join(f"k'={k}".center(14) for k in ks))
            lines.append("   n" + "     dL     dU" * len(ks))
            for N in bounds.sizes[first : first + 30]:
                size, *cells = bounds.row(alpha, N, ks, "-----")
                lines.append(f"{size:>4}" + "".join(f"{cell.removeprefix('0'):>7}" for cell in cells))
            lines += ["*k' is the number of regressors excluding the intercept", f"{len(lines):>40}"]
    path.write_text("\n".join(lines))


def pasted(bounds, path):
    """Single spaces, and rows that stop short."""
    lines = []
    for alpha, ks in product(bounds.levels, bounds.panels(7)):
        lines += [f"Level of significance α = {alpha}", " ".join(f"k = {k}" for k in ks), "n" + " dL dU" * len(ks)]
        lines += [" ".join(bounds.row(alpha, N, ks, "")).strip() for N in bounds.sizes]
    path.write_text("\n".join(lines), "utf-8")


def long_text(bounds, path):
    """A row for each T and K, where K counts the constant, inside <pre>."""
    lines = ["<html><body>"]
    for alpha in bounds.levels:
        lines += [f"<h3>Critical Values for the Durbin-Watson Test: {percent(alpha)}% Significance Level</h3>", "<pre>"]
        lines += ["T=6 to 200, K=2 to 21 (K &lt;= T-4)", "K includes intercept", "", "    T    K     dL       dU"]
        lines += [f"{N:5}. {k + 1:3}. {dL:>8} {dU:>8}" for (a, N, k), (dL, dU) in bounds.pairs.items() if a == alpha]
        lines.append("</pre>")
    path.write_text("\n".join(lines))


def web_page(bounds, path):
    lines = []
    for alpha in bounds.levels:
        lines += [f"<h2>Alpha = {alpha[1:]}</h2><table><tr><th rowspan='2'>n\\k</th>"]
        lines += [*(f"<th colspan='2'>{k}</th>" for k in bounds.ks), "</tr><tr>"]
        lines += ["<th>d<sub>L</sub></th><th>d<sub>U</sub></th>" * len(bounds.ks), "</tr>"]
        lines += ["<tr><td>" + "<td>".join(bounds.row(alpha, N, bounds.ks, "&nbsp;")) for N in bounds.sizes]
        lines.append("</table>")
    path.write_text("\n".join(lines))


def notes(bounds, path):
    lines = []
    for alpha, ks in product(bounds.levels, bounds.panels(5)):
        lines += [r"\begin{table}", rf"\begin{{tabular}}{{r*{{{len(ks)}}}{{|cc}}}}\hline"]
        lines.append("".join(rf" & \multicolumn{{2}}{{c}}{{$k'={k}$}}" for k in ks) + r" \\")
        lines.append("$T$" + " & $d_L$ & $d_U$" * len(ks) + r" \\ \hline")
        lines += [" & ".join(bounds.row(alpha, N, ks, "--")) + r" \\" for N in bounds.sizes]
        lines += [r"\end{tabular}", rf"\caption{{The bounds at the {percent(alpha)}\% level}}", r"\end{table}"]
    path.write_text("\n".join(lines))


def columns_with_zeros(bounds, path):
    lines = ["n,alpha," + ",".join(f"dL_{k},dU_{k}" for k in bounds.ks)]
    for alpha, N in product(bounds.levels, bounds.sizes):
        size, *cells = bounds.row(alpha, N, bounds.ks, "0.000")
        lines.append(",".join([size, alpha, *cells]))
    path.write_text("\n".join(lines))


def workbook(bounds, path):
    """The levels side by side, merged, over a k that is not."""
    import openpyxl

    book = openpyxl.Workbook()
    sheet, width = book.active, 2 * len(bounds.ks)
    sheet.append(["Durbin-Watson table"])
    sheet.append(["n"])
    sheet.append([None, *(cell for _, k in product(bounds.levels, bounds.ks) for cell in (k, None))])
    sheet.append([None, *["dL", "dU"] * len(bounds.levels) * len(bounds.ks)])
    sheet.merge_cells("A2:A4")
    for index, alpha in enumerate(bounds.levels):
        sheet.cell(2, 2 + index * width, float(alpha)).number_format = "0%"
        sheet.merge_cells(start_row=2, end_row=2, start_column=2 + index * width, end_column=1 + (index + 1) * width)
    for row, N in enumerate(bounds.sizes, 5):
        sheet.cell(row, 1, N)
        cells = [cell for alpha in bounds.levels for cell in bounds.row(alpha, N, bounds.ks, "")[1:]]
        for column, text in enumerate(cells, 2):
            if text:
                sheet.cell(row, column, float(text)).number_format = "." + "0" * len(text.partition(".")[2])
    book.save(path)


LAYOUTS = {
    "textbook.txt": textbook,
    "pasted.txt": pasted,
    "long.html": long_text,
    "page.html": web_page,
    "notes.tex": notes,
    "zeros.csv": columns_with_zeros,
    "book.xlsx": workbook,
}
