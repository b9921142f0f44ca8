// Lays out the blocks of report/document.py. Their text arrives as strings, and is never evaluated.
#let report = json(bytes(sys.inputs.document))
#let ink = (plain: black, answer: black, quiet: luma(75), fail: rgb("a01010"), caution: rgb("7a4b00"), pass: rgb("0b5c2c"))
#let wash = (fail: rgb("fdeceb"), caution: rgb("fff6e0"), pass: rgb("e9f6ee"))
// A table with no more rows stays on one page. A method's results may have more.
#let (short-table, results-table) = (6, 20)
#let without-units = ("comparison", "sections", "margins")

#set document(title: report.title, date: none)
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", hyphenate: false, ligatures: false)
#set par(leading: 0.5em, spacing: 0.7em)
#set list(spacing: 0.55em)
// A word that is longer than its column may break anywhere.
#let breaking(least, body) = {
  show regex("[!-~]{" + str(least) + ",}"): word => word.text.clusters().map(box).join()
  body
}
#set page(paper: "a4", margin: (x: 17mm, top: 14mm, bottom: 18mm), footer: context {
  set text(8pt, fill: ink.quiet)
  let cut(line, most) = if line.clusters().len() > most { line.clusters().slice(0, most).join() + "…" } else { line }
  grid(
    columns: (1fr, auto), gutter: 1em,
    cut(report.title, 60) + "  |  " + cut(report.footer, 60),
    [Page #counter(page).display() of #counter(page).final().first()],
  )
})
#show heading.where(level: 1): set text(16pt)
#show heading.where(level: 2): set text(12pt)
#show heading.where(level: 3): set text(10.5pt)
#show heading: set block(above: 1.05em, below: 0.55em, sticky: true)

#show regex("-?[0-9.]+ (kPa|bar)"): box

#let mono(body) = text(font: "DejaVu Sans Mono", size: 0.82em, body)
#let styled(items) = for (words, style) in items {
  if style == "bold" { strong(words) }
  else if style == "code" { mono(words) }
  else if style == "symbol" { emph(words) }
  else if style == "index" { sub(typographic: false, size: 0.75em, baseline: 0.25em, words) }
  else if style == "label" { text(0.8em, fill: ink.quiet, words) }
  else { words }
}
#let spans(items, longest: 70) = {
  // A rule for each of a drive's thousands of cells would take most of the memory.
  if items.any(((words, _)) => words.len() >= longest) { breaking(longest, styled(items)) } else { styled(items) }
}

#let show-table(it) = {
  let is-form = it.role == "project"
  let total = it.widths.sum()
  // About as many characters as a column holds.
  let longest(x) = calc.max(int(125 * it.widths.at(x) / total), 12)
  let cell(row, x, items) = {
    let body = spans(items, longest: longest(x))
    if x == 0 and row.link != "" { body = link(label(row.link), underline(body)) }
    if row.tone == "answer" and x in it.numbers { body = strong(body) }
    table.cell(fill: wash.at(row.tone, default: none), breakable: items.map(s => s.at(0).len()).sum(default: 0) > 1500, text(fill: ink.at(row.tone), body))
  }
  set text(if it.widths.len() > 8 { 8pt } else { 9.2pt })
  set par(leading: 0.45em)
  let body = table(
    columns: it.widths.map(width => width * 1fr),
    align: (x, _) => (if x in it.numbers { right } else { left }) + (if it.role == "working" and x > 1 { bottom } else { top }),
    // Words that follow a number stand clear of it, unless they are its unit.
    inset: (x, _) => (left: if it.role in without-units and x - 1 in it.numbers and x not in it.numbers { 7pt } else { 3pt }, right: 3pt, y: 3.1pt),
    stroke: if is-form { 0.5pt + luma(90) } else { (_, y) => (bottom: if y == 0 { 0.6pt } else { 0.3pt + luma(190) }) },
    ..if it.headers.len() > 0 {
      (table.header(..it.headers.enumerate().map(((x, items)) => table.cell(align: (if x in it.numbers { right } else { left }) + bottom, strong(spans(items, longest: longest(x)))))),)
    },
    ..for row in it.rows { row.cells.enumerate().map(((x, items)) => cell(row, x, items)) },
  )
  block(breakable: it.rows.len() > if it.role == "results" { results-table } else { short-table }, below: 0.8em, body)
}

// It does not float: it would land in the middle of another method's table.
#let show-picture(it) = block(breakable: false, width: 100%, {
  image(bytes(it.svg), format: "svg", width: 100%)
  if it.caption.len() > 0 { align(center, text(9pt, fill: ink.quiet, spans(it.caption))) }
})

#for (index, it) in report.blocks.enumerate() {
  if it.kind == "heading" {
    if it.level == 1 and index > 0 {
      // It starts a new page, unless that would leave much of this one empty.
      v(8mm, weak: true)
      block(breakable: false, height: 95mm, below: 0pt)
      v(-95mm)
    }
    let title = heading(level: it.level, spans(it.text, longest: 40))
    if it.anchor == "" { title } else [#title #label(it.anchor)]
  } else if it.kind == "paragraph" and it.is_boxed {
    block(width: 100%, inset: 7pt, fill: wash.at(it.tone), stroke: 1.2pt + ink.at(it.tone), text(11pt, spans(it.text)))
  } else if it.kind == "paragraph" {
    let body = text(if it.tone == "quiet" { 9pt } else { 10pt }, fill: ink.at(it.tone), spans(it.text))
    block(sticky: it.leads_in, spacing: 0.7em, if it.tone == "answer" { strong(body) } else { body })
  } else if it.kind == "bullets" {
    text(9.4pt, fill: ink.at(it.tone), list(..it.items.map(spans)))
  } else if it.kind == "table" {
    show-table(it)
  } else if it.kind == "picture" {
    show-picture(it)
  } else {
    // Spaces that do not break keep the file's indentation.
    let lines = it.text.trim("\n", at: end).replace(regex("(?m)^ +| {2,}"), gap => "\u{a0}" * gap.text.len())
    block(width: 100%, inset: 6pt, fill: luma(244), breaking(70, mono(text(0.95em, lines))))
  }
}
