// The address's fragment says what is shown, so Back, Forward and bookmarks work: #system=ID, #check=NAME, or
// the id of a section of the overview. The overview is only hidden, so it keeps its search and its order.

const VIEWS = { system: systemView, check: checkView };
const overview = document.getElementById("overview");
const detail = document.getElementById("detail");
const pageTitle = document.title;
let departure = null; // where the reader left the overview

async function route(event) {
  const fragment = location.hash;
  const [name, key] = [...new URLSearchParams(fragment.slice(1))][0] ?? [];
  if (!Object.hasOwn(VIEWS, name)) return showOverview(name);
  if (event && !overview.hidden) {
    departure = { fragment: new URL(event.oldURL).hash, top: scrollY, focused: document.activeElement };
  }
  const content = await VIEWS[name](key);
  if (location.hash !== fragment) return;
  detail.replaceChildren();
  fill(detail, {}, content);
  [overview.hidden, detail.hidden] = [true, false];
  const heading = fill(detail.querySelector("h1"), { tabindex: -1 }, []);
  document.title = `${heading.textContent} · ${pageTitle}`;
  heading.focus({ preventScroll: true });
  scrollTo(0, 0);
}

function showOverview(id) {
  if (!overview.hidden) return;
  [overview.hidden, detail.hidden] = [false, true];
  detail.replaceChildren();
  document.title = pageTitle;
  if (departure?.fragment === location.hash) {
    scrollTo(0, departure.top);
    departure.focused.focus({ preventScroll: true });
  } else {
    const target = document.getElementById(id) ?? overview;
    fill(target, { tabindex: -1 }, []).focus({ preventScroll: true });
    target.scrollIntoView();
  }
}

const list = document.getElementById("system-list");
if ("DecompressionStream" in window && "toSorted" in []) {
  const { systems } = await load("index");
  await feature(document.getElementById("featured"), systems);
  list.append(systemList(systems));
  addEventListener("hashchange", route);
  await route();
} else {
  list.append(html("p", { class: "notice" }, "The list of systems needs a browser from 2023 or later."));
}
