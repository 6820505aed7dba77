// Users' text reaches the page only as text nodes. The two drawings are markup, which the server has escaped.

const $ = (id) => document.getElementById(id);
const fields = $("request").elements;
const number = (value, digits = 0) => value.toLocaleString("en", { maximumFractionDigits: digits });
const route = (lightpath) => lightpath.nodes.join(" → ");
const slots = ({ first_slot: first, slots }) => (slots > 1 ? `${first}–${first + slots - 1}` : `${first}`);
const describe = (lightpath) => `${route(lightpath)}, ${lightpath.modulation}, slots ${slots(lightpath)}`;
const address = (id) => `v1/lightpaths/${encodeURIComponent(id)}`;

let tag = ""; // Names the picture on show.
let chosen = null; // The lightpath whose route is lit.
let nextEnd = "source"; // The end that a click on a node sets.
let refreshing = Promise.resolve();

function element(name, className, ...children) {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);
  return made;
}

function cell(content, className = "") {
  return Object.assign(element("td", className, content), { title: typeof content === "string" ? content : "" });
}

function say(id, text, mood = "") {
  if ($(id).textContent !== text) $(id).textContent = text;
  $(id).className = mood;
}

async function call(method, path, body) {
  const token = sessionStorage.getItem("token");
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { method, headers, body: JSON.stringify(body) });
  const answer = response.status === 204 ? null : await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.detail), { status: response.status });
  return answer;
}

function fill(id, rows, whenEmpty) {
  const empty = Object.assign(cell(whenEmpty, "empty"), { colSpan: 8 });
  $(id).replaceChildren(...(rows.length ? rows : [element("tr", "", empty)]));
}

function decisionRow({ time, demand, decision }) {
  const [text, mood] = {
    "set-up": ["set up", "good"],
    "id-released": ["released", ""],
  }[decision.status] ?? [decision.reason ?? decision.status, "bad"];
  return element(
    "tr",
    "",
    cell(new Date(time).toLocaleTimeString("en-GB")),
    cell(demand.id),
    cell(element("span", `badge ${mood}`, text)),
    cell(`${demand.source} → ${demand.target}, ${number(demand.gbps, 1)} Gb/s`),
  );
}

function lightpathRow(lightpath) {
  const row = element(
    "tr",
    "",
    cell(lightpath.id),
    cell(route(lightpath)),
    cell(number(lightpath.gbps, 3), "number"),
    cell(number(lightpath.km), "number"),
    cell(lightpath.modulation),
    cell(slots(lightpath), "number"),
    cell(lightpath.center_thz.toFixed(5), "number"),
    cell(element("button", "", "Release")),
  );
  row.dataset.id = lightpath.id;
  return row;
}

function show(picture) {
  const { nodes, summary, lightpaths, period_seconds: period } = picture;
  const timing = period ? `decides every ${number(period, 3)} s` : "decides at once";
  document.title = `${picture.name} · lightloom`;
  say("name", picture.name);
  say("settings", `${nodes.length} nodes, ${picture.links} links · policy ${picture.policy} · ${timing}`);
  say("count", number(summary.kept));
  say("carried", picture.gbps < 1000 ? `${number(picture.gbps, 1)} Gb/s` : `${number(picture.gbps / 1000, 2)} Tb/s`);
  say("utilization", `${number(100 * summary.utilization, 1)}%`);
  $("highest").replaceChildren(number(summary.highest_slot), element("small", "", ` of ${number(picture.slots)}`));
  say("fragmentation", number(summary.fragmentation, 2));
  say("listed", lightpaths.length < summary.kept ? `the first ${lightpaths.length} of ${number(summary.kept)}` : "");
  if (!fields.source.length) {
    for (const end of [fields.source, fields.target]) end.append(...nodes.map((node) => new Option(node, node)));
    fields.target.selectedIndex = nodes.length - 1;
  }
  $("network").innerHTML = picture.network;
  $("spectrum").innerHTML = picture.spectrum;
  fill("recent", picture.recent.map(decisionRow), "None since the service started.");
  lightpaths.sort((a, b) => a.id.localeCompare(b.id, "en", { numeric: true }));
  fill("lightpaths", lightpaths.map(lightpathRow), "None yet.");
  light();
}

function light() {
  const mark = (key, isChosen) => {
    for (const part of document.querySelectorAll(`[data-${key}]`)) {
      part.classList.toggle("chosen", isChosen(part.dataset[key]));
    }
  };
  mark("node", (node) => node === fields.source.value || node === fields.target.value);
  mark("lightpath", (id) => id === chosen?.id);
  mark("id", (id) => id === chosen?.id);
  const isLive = document.querySelector("[data-lightpath].chosen") !== null;
  mark("link", (link) => isLive && chosen.links.includes(Number(link)));
}

async function load() {
  try {
    const now = await call("GET", `page/now?${tag}`);
    if (now.picture) show(now.picture);
    tag = now.tag;
    say("waiting", number(now.waiting));
    say("health", ...(now.writable ? ["Live", "good"] : ["The ledger cannot be written", "bad"]));
    document.querySelector("main").hidden = false;
    $("login").hidden = true;
    document.querySelector("footer").hidden = sessionStorage.getItem("token") !== null; // A link cannot send it.
  } catch (error) {
    const isLocked = error.status === 401;
    if (isLocked) $("login").hidden = false;
    const locked = sessionStorage.getItem("token") ? "Wrong token" : "Locked";
    say("health", isLocked ? locked : "No answer from the service", "bad");
  }
}

// One at a time, so that an old picture cannot replace a newer one.
const refresh = () => (refreshing = refreshing.then(load));

async function act(action) {
  try {
    say("message", ...(await action()));
  } catch (error) {
    say("message", error.message[0].toUpperCase() + error.message.slice(1), "bad");
  }
  await refresh();
}

function demand() {
  const id = fields.name.value || `web-${Date.now().toString(36)}`;
  return { id, source: fields.source.value, target: fields.target.value, gbps: Number(fields.gbps.value) };
}

const actions = {
  async request() {
    const request = demand();
    say("message", `${request.id} is waiting for the provisioning time.`);
    chosen = await call("POST", "v1/lightpaths", request);
    return [`${chosen.id} is live: ${describe(chosen)}.`, "good"];
  },
  async try() {
    const [{ status, lightpath, reason }] = (await call("POST", "v1/dry-runs", { requests: [demand()] })).decisions;
    return status === "set-up" ? [`It would get ${describe(lightpath)}.`] : [`It would get: ${reason ?? status}.`, "bad"];
  },
  async release(id = fields.name.value) {
    if (!id) return ["Give the id to release, or click a lightpath.", "bad"];
    await call("DELETE", address(id));
    if (fields.name.value === id) fields.name.value = "";
    return [`${id} is released.`, "good"];
  },
  async choose(id) {
    chosen = await call("GET", address(id));
    fields.name.value = id;
    light();
    return [`${id}: ${describe(chosen)}.`];
  },
};

$("request").addEventListener("submit", (event) => {
  event.preventDefault();
  act(() => actions[event.submitter.value]());
});
$("request").addEventListener("change", light);
$("login").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.setItem("token", event.target.elements.token.value.trim());
  refresh();
});
document.addEventListener("click", ({ target }) => {
  const { node, lightpath, id = lightpath } = target.closest("[data-node], [data-lightpath], [data-id]")?.dataset ?? {};
  if (node !== undefined) {
    fields[nextEnd].value = node;
    nextEnd = nextEnd === "source" ? "target" : "source";
    light();
  } else if (id !== undefined && target.closest("button")) {
    // Rows move under the pointer as lightpaths come and go, and a release cannot be undone.
    if (confirm(`Release ${id}?`)) act(() => actions.release(id));
  } else if (id !== undefined) {
    act(() => actions.choose(id));
  }
});

for (;;) {
  if (!document.hidden) await refresh();
  await new Promise((resolve) => setTimeout(resolve, 1000));
}
