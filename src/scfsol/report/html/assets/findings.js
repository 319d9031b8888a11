// The findings, of one check or of one system.

function findingsTable(findings, ...moreColumns) {
  const columns = [
    longColumn("File", "file", (file, row) => [file, html("small", {}, row.source)]),
    numberColumn("Row", "row", (row) => row ?? "–"),
    textColumn("Check", "check", (check, row) => [
      html("code", {}, check),
      html("small", {}, tag(row.severity), row.excluded && " excluded"),
    ]),
    longColumn("Finding", "message"),
    ...moreColumns,
  ];
  const search = findings.length > 10 && "Search the findings";
  return dataTable("Findings", columns, findings, {
    search,
    pageSize: 10,
    alsoSearched: (row) => `${row.source} ${row.severity}`,
  });
}

async function checkView(check) {
  const findings = (await load("shared")).findings.filter((row) => !check || row.check === check);
  const systems = groupBy((await load("index")).systems, "system_id");
  const nameOf = (row) => row.system_id && systemName(systems.get(row.system_id)[0]);
  const system = longColumn("System", nameOf, (name, row) => name && link("system", row.system_id, name));
  return [
    backLink("problems"),
    html("h1", {}, check ? `Findings of the check ${check}` : "All findings"),
    note(`${counted(findings.length, "finding")}. A finding with no row concerns a whole file or compound.`),
    findingsTable(findings, system),
  ];
}

function systemFindings(system, points, compounds, findings) {
  const files = new Set(points.map((point) => point.file));
  const ofSource = (row) => row.source === system.source && files.has(row.file);
  // A finding with no row says what it concerns in its first words.
  const openings = [
    ...compounds.map((name) => `${name}: `),
    `${systemName(system)}: `,
    `${systemName(system)} is `,
  ];
  const named = (row) => openings.some((opening) => row.message.startsWith(opening));
  const unplaced = findings.filter((row) => !row.system_id);
  const own = [
    ...findings.filter((row) => row.system_id === system.system_id),
    ...unplaced.filter((row) => named(row) && (!row.source || row.source === system.source)),
  ];
  const others = unplaced.filter((row) => ofSource(row) && !named(row) && (row.excluded || row.row == null));
  return section(
    "Findings",
    own.length ? findingsTable(own) : note("No check found a problem with these points or compounds."),
    others.length > 0 &&
      html(
        "details",
        {},
        html("summary", {}, `${counted(others.length, "more finding")} on this source`),
        note("These findings are on rows that were left out, or on the whole file. They may belong to another system."),
        findingsTable(others),
      ),
  );
}
