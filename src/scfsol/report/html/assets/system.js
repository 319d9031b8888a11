// The list of systems, and the view of one.

const KINDS = {
  binary: "binary",
  cosolvent: "cosolvent",
  cosolvent_system: "cosolvent, all concentrations",
  mixed_solids: "mixed solids",
  vle: "VLE",
};
const PROPERTIES = {
  molar_mass_g_mol: "Molar mass, g/mol",
  Tc_K: "Critical temperature, K",
  Pc_MPa: "Critical pressure, MPa",
  omega: "Acentric factor",
  kappa1: "Stryjek-Vera κ1",
  solid_volume_cm3_mol: "Solid volume, cm³/mol",
  sublimation_A: "A of log10(Psub/Pa) = A − B/T",
  sublimation_B_K: "B of log10(Psub/Pa) = A − B/T, K",
  Tm_K: "Melting point, K",
  fusion_enthalpy_kJ_mol: "Enthalpy of fusion, kJ/mol",
  dipole_D: "Dipole moment, D",
};
const originTag = (system) =>
  system.origin !== "measured" && tag("reconstructed", "reconstructed (model output)");

function systemList(systems) {
  const asCode = (model) => (model ? html("code", {}, model) : "–");
  const columns = [
    longColumn("System", systemName, (name, row) => [
      link("system", row.system_id, name),
      html("small", {}, KINDS[row.kind], " ", originTag(row)),
    ]),
    textColumn("Source", "source"),
    numberColumn("Points", "n_points"),
    numberColumn("T, K", "T_min", (low, row) => range(low, row.T_max, 5)),
    numberColumn("P, MPa", "P_max", (high, row) => range(row.P_min, high)),
    ...(settings.described
      ? [textColumn("Model to use", "recommended", asCode), percentColumn("Error to expect", "expected_aard")]
      : [textColumn("Best model", "model", asCode), percentColumn("Its left-out AARD", "cv_aard")]),
    numberColumn("Findings", "n_findings"),
  ];
  const alsoSearched = (row) =>
    `${KINDS[row.kind]} ${row.origin} ${row.solvent === "carbon dioxide" ? "CO2" : ""}`;
  return dataTable("Systems", columns, systems, {
    search: systems.length > 1 && "Search by compound, source or kind",
    pageSize: 15,
    alsoSearched,
  });
}

function citationOf(system, citations) {
  const citation = citations.find((row) => row.source === system.source)?.citation;
  const address = `https://doi.org/${encodeURIComponent(system.source).replaceAll("%2F", "/")}`;
  const source = /^10\.\d{4,9}\/\S+$/.test(system.source)
    ? html("a", { href: address, rel: "noreferrer" }, system.source)
    : system.source;
  return html(
    "p",
    { id: "citation" },
    citation || "No citation is known. You can give one in sources.csv.",
    " (",
    source,
    ")",
  );
}

function propertiesTable(compounds, properties) {
  const columns = [
    longColumn("Compound", "name"),
    textColumn("Property", (row) => PROPERTIES[row.property] ?? row.property),
    numberColumn("Value", "value", (value) => significant(value, 6)),
    textColumn(
      "Estimated",
      (row) => (row.estimated ? "estimated" : "no"),
      (text, row) => (row.estimated ? tag("warning", text) : text),
    ),
    longColumn("Source", "source"),
  ];
  const order = Object.keys(PROPERTIES);
  const byProperty = properties.toSorted((a, b) => order.indexOf(a.property) - order.indexOf(b.property));
  const rows = compounds.flatMap((name) => byProperty.filter((row) => row.name === name));
  const unknown = compounds.filter((name) => !rows.some((row) => row.name === name));
  return [
    unknown.map((name) => note(`No property of ${name} is known. You can give them in a row of compounds.csv.`)),
    rows.length > 0 && dataTable("Properties", columns, rows, allRows),
  ];
}

function pointsTable(system, points) {
  const composition =
    system.kind === "vle"
      ? [numberColumn("x1", "x1", precise), numberColumn("y1", "y1", precise)]
      : [
          numberColumn("Mole fraction", "mole_fraction", (value) => significant(value, 5)),
          numberColumn("Its uncertainty", "uncertainty", (value) => significant(value, 2)),
          numberColumn("Solvent density, kg/m³", "density_kg_m3"),
          textColumn("Flags", "flags"),
        ];
  const state = [
    numberColumn("T, K", "temperature_K", precise),
    numberColumn("P, MPa", "pressure_MPa", precise),
    ...(system.cosolvent ? [numberColumn("Cosolvent, mole fraction", "cosolvent_mole_fraction", precise)] : []),
  ];
  return dataTable(
    "Points",
    [...state, ...composition, textColumn("File", "file"), numberColumn("Row", "row", String)],
    points,
  );
}

/** What the statuses of this system's models mean. */
function glossary(data) {
  const rows = Object.values(data).flat();
  const used = new Set(rows.flatMap((row) => [row.status, row.extrapolation_status, row.law_status]));
  const known = Object.entries(settings.statuses).filter(([status]) => used.has(status));
  return html(
    "ul",
    { class: "glossary" },
    known.map(([status, text]) => html("li", {}, html("code", {}, status), ": ", text)),
  );
}

/** The model that is drawn until the reader chooses another. */
function firstModel(system, data, models) {
  const drawable = [...(data.predictions ?? []).map((row) => row.model), ...(data.vle_predictions ?? []).map(vleModel)];
  const preferred = [system.recommended, settings.recommended, "auto"];
  return preferred.find((model) => drawable.includes(model)) ?? models[0]?.[0];
}

/** `about` is what the page holds ready on this system, if anything. */
function modelSections(system, data, about) {
  const button = (model) => html("button", { value: model, click: () => choose(model, true) }, model);
  const results = RESULTS[system.kind](data, textColumn("Model", "model", button));
  const chart = charts(system, data, results.models, choose);
  const details = html("div", { id: "model-details" });
  let chosen;

  function mark() {
    for (const button of results.table.querySelectorAll("td button"))
      button.setAttribute("aria-pressed", button.value === chosen);
  }

  function choose(model, scroll) {
    chosen = model;
    chart.show(model);
    mark();
    details.replaceChildren();
    fill(details, {}, [
      html("h3", {}, [model, settings.titles[model]].filter(Boolean).join(": ")),
      results.details(model),
    ]);
    if (scroll) chart.element.querySelector("select").focus();
  }

  // Sorting rebuilds the rows.
  results.table.addEventListener("click", mark);
  const first = firstModel(system, data, results.models);
  if (first) choose(first);
  const basis = system.origin === "measured" ? "" : ", on reconstructed curves (model output)";
  return [
    chart.element,
    details,
    about,
    !about?.querySelector("#models") &&
      section(
        `Models${basis}`,
        first ? results.table : note("The config selects no model for this system."),
        glossary(data),
      ),
  ];
}

async function systemView(id) {
  const system = (await load("index")).systems.find((row) => row.system_id === id);
  if (!system) return [backLink("systems"), html("h1", {}, "This report has no such system")];
  const [data, shared] = await Promise.all([load(id), load("shared")]);
  const points = data.points ?? data.vle_points;
  const compounds = distinct([...solidsOf(system), system.solvent, system.cosolvent].filter(Boolean));
  const measured = system.origin === "measured";
  const about = document.getElementById(`about-${id}`)?.content.cloneNode(true);
  return [
    backLink("systems"),
    html("h1", {}, systemName(system)),
    note(
      `${counted(system.n_points, "point")} on ${counted(system.n_isotherms, "isotherm")} · `,
      `${range(system.T_min, system.T_max, 5)} K · ${range(system.P_min, system.P_max)} MPa`,
    ),
    citationOf(system, shared.citations),
    !measured &&
      html(
        "p",
        { class: "notice" },
        "Reconstructed curves: model output, not measurements. The errors below support no claim of accuracy.",
      ),
    about?.firstElementChild, // the advice, which goes above the plots
    modelSections(system, data, about),
    systemFindings(system, points, compounds, shared.findings),
    section("Compound properties", propertiesTable(compounds, shared.properties)),
    section(
      measured ? "Measured points" : "Reconstructed points (model output)",
      pointsTable(system, points),
    ),
  ];
}
