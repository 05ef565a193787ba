// Inspections kept on this phone until the server has them. Loaded by every page, so that
// whichever one is open when the signal returns does the sending.
//
// What is being typed is a "draft", one for each form. Saving makes an entry with a key of its
// own, which is "queued" and then "sent" or "refused". It is "unauthorised" until its author signs
// in, and "held" while it is being corrected. The server stores each key once, so sending one
// twice is harmless.

const RETRY_MS = 10_000;
const TIMEOUT_MS = 120_000;
const DAY_MS = 24 * 3600 * 1000;
const KEEP_MS = { sent: 7 * DAY_MS, draft: 2 * DAY_MS };
export const PAGE_CACHE = "assetapp-pages";

const panel = document.getElementById("outbox");
const words = JSON.parse(panel.dataset.words);
export const user = panel.dataset.user;
export const events = new EventTarget();

// Null where the browser allows no storage; forms are then sent in the ordinary way.
export const database = await new Promise((resolve) => {
  const request = indexedDB.open("assetapp", 1);
  request.onupgradeneeded = () => request.result.createObjectStore("entries", { keyPath: "key" });
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => resolve(null);
}).catch(() => null);

function transact(mode, work) {
  return new Promise((resolve, reject) => {
    const transaction = database.transaction("entries", mode, { durability: "strict" });
    const request = work(transaction.objectStore("entries"));
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export async function entries() {
  const all = await transact("readonly", (store) => store.getAll());
  return all.sort((a, b) => a.takenMs - b.takenMs);
}

export const keep = (entry) => transact("readwrite", (store) => store.put(entry));
export const forget = (key) => transact("readwrite", (store) => store.delete(key));

// Changes an entry as it is stored now, which another tab may have altered. Null if it does not apply.
async function amend(key, applies, changes) {
  let amended = null;
  await transact("readwrite", (store) => {
    const request = store.get(key);
    request.onsuccess = () => {
      if (!request.result || !applies(request.result)) return;
      amended = { ...request.result, ...changes };
      store.put(amended);
    };
    return request;
  });
  if (amended) await announce(amended);
  return amended;
}

async function announce(entry) {
  await show();
  events.dispatchEvent(new CustomEvent("change", { detail: entry }));
}

const isWaiting = (entry) => ["queued", "unauthorised"].includes(entry.state);
// Once it may have reached the server, a correction could be taken for a repeat and dropped.
const isCorrectable = (entry) => entry.user === user && entry.state !== "sent" && !entry.tried;

export const hold = (key) => amend(key, isCorrectable, { state: "held" });

export async function queue(entry) {
  const queued = { ...entry, state: "queued", errors: [] };
  await keep(queued);
  await announce(queued);
  flush();
}

async function send(entry) {
  const body = new FormData();
  for (const [name, value] of entry.fields) body.append(name, value);
  body.set("key", entry.key);
  body.set("taken_ms", entry.takenMs);
  const response = await fetch(entry.action, {
    method: "POST",
    body,
    headers: { Accept: "application/json" },
    signal: AbortSignal.timeout?.(TIMEOUT_MS),
  });
  // Only our own answer counts as sent: a guest network's login page also says 200.
  const answer = await response.json().catch(() => ({}));
  if (response.ok && answer.url) return { state: "sent", fields: [], html: "", ...answer };
  if (response.status === 401) return { state: "unauthorised", tried: false };
  if ([400, 404, 413, 422].includes(response.status)) {
    return { state: "refused", tried: false, errors: answer.errors ?? [words.failed] };
  }
  return { state: "queued" };
}

let flushing = Promise.resolve();
let sendingKey = null;

// Oldest first and one at a time, as a counter is checked against the reading before it.
export function flush() {
  flushing = flushing.then(async () => {
    for (const { key } of (await entries()).filter(isWaiting)) {
      await fetch(panel.dataset.probe, { signal: AbortSignal.timeout?.(RETRY_MS) });
      sendingKey = key;
      const entry = await amend(key, isWaiting, { tried: true });
      if (entry) await amend(key, isWaiting, await send(entry));
    }
  }).catch(() => {}).then(() => { // With no signal, the next try will come.
    sendingKey = null;
    return show();
  }).catch(() => {});
  return flushing;
}

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

function line(entry) {
  const when = new Date(entry.takenMs).toLocaleString(document.documentElement.lang, { dateStyle: "medium", timeStyle: "short" });
  const state = entry.key === sendingKey && entry.state === "queued" ? "sending" : entry.state;
  const item = element("li", {}, `${entry.label}, ${when}: ${words[state]} `);
  item.append(entry.errors.join(" "), " ");
  if (isCorrectable(entry)) {
    const href = `${entry.page}#correct-${entry.key}`;
    item.append(element("a", { href, className: "btn btn-sm btn-outline-secondary" }, words.open), " ");
    const discard = element("button", { className: "btn btn-sm btn-outline-secondary" }, words.discard);
    discard.addEventListener("click", async () => {
      if (!confirm(words.sure)) return;
      await forget(entry.key);
      await announce({ ...entry, state: "discarded" });
    });
    item.append(discard);
  }
  return item;
}

async function show() {
  const unsent = (await entries()).filter((entry) => !(entry.state in KEEP_MS));
  panel.hidden = !unsent.length;
  panel.querySelector("[data-count]").textContent = unsent.length;
  const list = panel.querySelector("ul");
  const lines = unsent.map(line);
  if (list.textContent !== lines.map((item) => item.textContent).join("")) list.replaceChildren(...lines);
}

if (database) {
  for (const entry of await entries()) {
    if (Date.now() - entry.takenMs > KEEP_MS[entry.state]) await forget(entry.key);
  }
  await show();
  flush();
  setInterval(flush, RETRY_MS);
  addEventListener("online", flush);
  document.addEventListener("visibilitychange", flush);
}

// The next person to hold this phone gets none of the last one's pages. Entries are kept.
document.querySelector("[data-signs-out]")?.addEventListener("submit", async (event) => {
  if (!("caches" in window)) return;
  event.preventDefault();
  await caches.delete(PAGE_CACHE).finally(() => event.target.submit());
});
