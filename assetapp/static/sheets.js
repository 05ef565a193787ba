// Inspection forms: keeping what is typed, querying unlikely values, and handing over to the outbox.

import { PAGE_CACHE, database, entries, events, forget, hold, keep, queue, user } from "./outbox.js";

const dialog = document.getElementById("doubts");
const words = JSON.parse(dialog.dataset.words);

// crypto.randomUUID exists on HTTPS only.
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const numberIn = (input) => Number(input.value.trim().replace(",", ".").replace("−", "-"));
const readings = (form) => [...form.querySelectorAll("[data-least]")].filter((input) => input.value.trim());
const hasDropped = (input) => "countedAt" in input.dataset && numberIn(input) < Number(input.dataset.low);

// What the server would refuse, said now, while the technician is still at the pump.
function errorIn(input) {
  const value = numberIn(input);
  if (!Number.isFinite(value)) return words.number;
  const mark = /^-?[1-9]\d{0,2}([.,])\d{3}$/.exec(input.value.trim())?.[1];
  if (mark && mark !== dialog.dataset.decimalMark) return words.ambiguous;
  if (value < Number(input.dataset.least) || value > Number(input.dataset.most)) return words.impossible;
  const backdated = input.form.elements.at?.value;
  return hasDropped(input) && !backdated && !input.form.elements[`${input.name}-drop`].value ? words.dropped : "";
}

function isFarOff(input) {
  const { low, high, countedAt, hourly } = input.dataset;
  const value = numberIn(input);
  if (countedAt) {
    const hoursSinceCounted = (Date.now() - countedAt) / (3600 * 1000);
    return value > Number(low) + hourly * (hoursSinceCounted + 1);
  }
  return value < Number(low ?? -Infinity) || value > Number(high ?? Infinity);
}

function isAnswered(form) {
  const answers = [...new FormData(form)].filter(([name]) => !["ticket", "key", "seen", "reader", "at"].includes(name));
  return answers.some(([, value]) => value.size ?? value.trim());
}

function isValid(form) {
  for (const input of form.elements) input.setCustomValidity?.("");
  for (const input of readings(form)) input.setCustomValidity(errorIn(input));
  for (const input of form.querySelectorAll("[type=file]")) {
    if (input.files[0]?.size > dialog.dataset.mostMb * 2 ** 20) input.setCustomValidity(words.tooLarge);
  }
  if (!isAnswered(form)) form.elements.note.setCustomValidity(words.empty);
  return form.reportValidity();
}

function isConfirmed(form) {
  const unlikely = readings(form).filter(isFarOff);
  if (!unlikely.length) return true;
  dialog.querySelector("ul").replaceChildren(...unlikely.map((input) => {
    const field = input.closest(".field");
    const [unit, hint] = [".input-group-text", ".form-text"].map((s) => field.querySelector(s)?.textContent ?? "");
    const textContent = `${input.labels[0].textContent}: ${input.value} ${unit}. ${hint}`;
    return Object.assign(document.createElement("li"), { textContent });
  }));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    if (!dialog.returnValue) unlikely[0].focus();
    resolve(Boolean(dialog.returnValue));
  }, { once: true }));
}

// A form, either blank or `correcting` an entry, which keeps its key and the time it was taken.
class Sheet {
  constructor(form, correcting = null) {
    Object.assign(this, { form, correcting, html: form.outerHTML, stop: form.closest(".stop") });
    this.draftKey = `draft:${user}:${form.dataset.sheet}`;
    form.addEventListener("input", (event) => {
      event.target.setCustomValidity("");
      this.showDrops();
      if (database && !correcting) keep({ ...this.snapshot(), key: this.draftKey, state: "draft" });
    });
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (this.busy) return;
      this.busy = true;
      await this.submit().finally(() => { this.busy = false; });
    });
    this.showDrops();
  }

  snapshot() {
    const { form, html } = this;
    const fresh = {
      key: newKey(),
      takenMs: Date.now(),
      user,
      sheet: form.dataset.sheet,
      label: form.dataset.label,
      action: form.action,
      page: location.href.split("#")[0],
      html, // so that it can be corrected as it was asked, whatever becomes of the round
    };
    return { ...(this.correcting ?? fresh), fields: [...new FormData(form)] };
  }

  async submit() {
    if (!isValid(this.form) || !(await isConfirmed(this.form))) return;
    const entry = this.snapshot();
    this.saved = entry.key;
    try {
      await queue(entry);
    } catch {
      this.form.submit(); // The phone could not store it, so it has to go now or stay on the page.
      return;
    }
    if (this.correcting) this.form.parentElement.remove();
    else await forget(this.draftKey);
    this.form.reset();
    this.showDrops();
    // Or the next pump's fields would take the place of these, with its name out of sight.
    document.activeElement.blur();
    (this.stop ?? document.body).scrollIntoView({ behavior: "instant" });
  }

  show(entry) {
    if (entry.sheet !== this.form.dataset.sheet || entry.user !== user) return;
    if (entry.state === "draft") this.fill(entry);
    else if (this.stop) this.showOnRound(entry);
    else if (entry.state === "sent" && entry.key === this.saved && !isAnswered(this.form)) {
      location.assign(entry.url);
    }
  }

  showOnRound(entry) {
    const states = { sent: ["sent", "good"], refused: ["refused", "critical"], discarded: ["toDo", "neutral"] };
    const [word, tone] = states[entry.state] ?? ["unsent", "warning"];
    Object.assign(this.stop.querySelector("[data-state]"), { textContent: words[word], className: `pill ${tone}` });
    this.form.hidden = entry.state !== "discarded";
    // The summary is our own server's markup, in which users' text is already escaped.
    this.stop.querySelector("[data-summary]").innerHTML = entry.summary ?? "";
    openNextStop();
  }

  fill(entry) {
    for (const [name, value] of entry.fields) {
      const input = this.form.elements[name];
      if (!input || input.type === "hidden") continue;
      if (input.type !== "file") input.value = value;
      else if (value.size) {
        const files = new DataTransfer();
        files.items.add(value);
        input.files = files.files;
      }
    }
    this.showDrops();
  }

  showDrops() {
    for (const question of this.form.querySelectorAll("[data-drop-of]")) {
      const input = this.form.elements[question.dataset.dropOf];
      const select = question.querySelector("select");
      // When correcting, the last value shown may not be the last that the server has.
      question.hidden = !(input.value.trim() && (hasDropped(input) || this.correcting));
      if (question.hidden) select.value = "";
    }
  }
}

async function correct(key) {
  history.replaceState(null, "", location.href.split("#")[0]);
  const entry = await hold(key);
  if (!entry) return;
  const place = document.getElementById("correction");
  place.replaceChildren(place.previousElementSibling.content.cloneNode(true));
  const panel = place.firstElementChild;
  panel.querySelector("h2").append(` ${entry.label}`);
  Object.assign(panel.querySelector("[role=alert]"), { textContent: entry.errors.join(" "), hidden: !entry.errors.length });
  // Its ids must differ from those of the blank form on the same page.
  panel.insertAdjacentHTML("beforeend", entry.html.replaceAll(/\b(id|for|aria-describedby)="stop-/g, '$1="correct-'));
  new Sheet(panel.querySelector("form"), entry).fill(entry);
  panel.scrollIntoView({ behavior: "instant" });
}

function openNextStop() {
  const waiting = [...document.querySelectorAll(".stop:has(form:not([hidden]))")];
  if (waiting.length && !waiting.some((stop) => stop.open)) waiting[0].open = true;
}

// Browsers keep pages for use without signal only on HTTPS and localhost.
async function keepPage() {
  await navigator.serviceWorker.register(document.querySelector("[data-worker]").dataset.worker);
  const cache = await caches.open(PAGE_CACHE);
  const page = location.href.split("#")[0];
  const files = [...document.querySelectorAll("script[src], link[href]")].map((tag) => tag.src || tag.href);
  for (const url of new Set([...files, page])) {
    const response = await fetch(url).catch(() => null);
    if (response?.ok && !response.redirected) await cache.put(url, response);
    else if (!(await cache.match(url, { ignoreVary: true }))) throw new Error(`Not kept: ${url}`);
  }
  // So that scanning a label without signal opens its stop.
  for (const stop of document.querySelectorAll("[data-scanned]")) {
    await cache.put(stop.dataset.scanned, Response.redirect(`${page}#${stop.id}`));
  }
  await navigator.serviceWorker.ready;
}

const sheets = [...document.querySelectorAll("[data-sheet]")].map((form) => new Sheet(form));
const show = (entry) => sheets.forEach((sheet) => sheet.show(entry));
events.addEventListener("change", (event) => show(event.detail));
if (database) (await entries()).forEach(show);

function followLink() {
  const target = location.hash.slice(1);
  if (target.startsWith("correct-")) correct(target.slice("correct-".length));
  else document.getElementById(target)?.setAttribute("open", "");
}
addEventListener("hashchange", followLink);
followLink();
openNextStop();

if (database) {
  navigator.storage?.persist?.();
  const state = document.getElementById("offline-state");
  const kept = await keepPage().then(() => true, () => false);
  state.textContent = kept ? state.dataset.ready : state.dataset.limited;
  state.hidden = false;
  // Without a kept copy, leaving the page with no signal means not getting it back.
  if (!kept) addEventListener("beforeunload", (event) => navigator.onLine || event.preventDefault());
}
