// The plot on the first screen: one system with its fits, and a choice among those that the element names.

async function feature(place, systems) {
  if (!place) return;
  const byId = groupBy(systems, "system_id");
  const offered = place.dataset.systems.split(" ").map((id) => byId.get(id)[0]);
  const sources = distinct(offered.map((system) => system.source));
  const label = (system) => `${systemName(system)}${sources.length > 1 ? ` (${system.source})` : ""}`;
  const options = offered.map((system) => [system.system_id, label(system)]);
  const body = html("div");
  let wanted;

  async function show(id) {
    wanted = id;
    const [system, data] = [byId.get(id)[0], await load(id)];
    if (wanted !== id) return;
    const { models } = RESULTS[system.kind](data, textColumn("Model", "model"));
    const chart = charts(system, data, models, (model) => chart.show(model), true);
    body.replaceChildren(chart.element, link("system", id, "Its residuals, parameters and points"));
    for (const advice of document.querySelectorAll("[data-advice]")) advice.hidden = advice.dataset.advice !== id;
    chart.show(firstModel(system, data, models));
  }

  fill(place, {}, [offered.length > 1 && html("div", { class: "controls" }, chooser("Data", options, show)), body]);
  await show(offered[0].system_id);
}
