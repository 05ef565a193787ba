// Small aids for forms. Every form also works without them.
"use strict";

for (const box of document.querySelectorAll("input[data-submits]")) {
  box.addEventListener("change", () => box.form.requestSubmit());
}

// The arrow keys change a closed drop-down at each press, so by keyboard it waits for Enter or Tab.
for (const select of document.querySelectorAll("select[data-submits]")) {
  const first = select.value;
  let browsing = false;
  const submit = () => select.value !== first && select.form.requestSubmit();
  select.addEventListener("keydown", (event) => {
    browsing = !["Enter", "Tab"].includes(event.key);
    if (!browsing) submit();
  });
  select.addEventListener("keyup", () => { browsing = false; });
  select.addEventListener("change", () => browsing || submit());
}

// Sections that apply only to some values of a drop-down. One with an error stays in view.
for (const section of document.querySelectorAll("[data-shown-for]")) {
  const select = document.getElementById(section.dataset.shownFor);
  const update = () => {
    const applies = section.dataset.values.split(" ").includes(select.value);
    section.hidden = !applies && !section.querySelector(".is-invalid");
  };
  select.addEventListener("change", update);
  update();
}

// Of a list's empty rows, one is shown at a time.
const rows = [...document.querySelectorAll("[data-row]")];
const showRows = () => {
  const last = rows.findLastIndex((row) => document.getElementById(row.dataset.row).value);
  rows.forEach((row, index) => { row.hidden = index > last + 1; });
};
if (rows.length) {
  document.addEventListener("change", showRows);
  showRows();
}

// A new site is most likely where the browser is.
const zone = document.querySelector("input#time_zone");
const browserZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zone && !zone.value && [...zone.list.options].some((option) => option.value === browserZone)) {
  zone.value = browserZone;
}

for (const asker of document.querySelectorAll("[data-confirms]")) {
  asker.addEventListener("submit", (event) => confirm(asker.dataset.confirms) || event.preventDefault());
}

// A second tap on a slow connection must not issue a part or make an order twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (Date.now() - form.dataset.sentAt < 5000 && form.dataset.sent === fieldsOf(form)) event.preventDefault();
  else Object.assign(form.dataset, { sentAt: Date.now(), sent: fieldsOf(form) });
});

function fieldsOf(form) {
  return new URLSearchParams(new FormData(form)).toString();
}

// A phone's decimal keypad may have no minus, and a suction gauge often reads below zero.
if (matchMedia("(pointer: coarse)").matches) {
  for (const input of document.querySelectorAll(".input-group > [data-signed]")) {
    input.after(Object.assign(document.createElement("button"), {
      type: "button", className: "btn btn-outline-secondary sign", textContent: "±", tabIndex: -1,
    }));
  }
  document.addEventListener("click", (event) => {
    if (!event.target.matches(".sign")) return;
    const input = event.target.previousElementSibling;
    input.value = input.value.startsWith("-") ? input.value.slice(1) : `-${input.value}`;
    input.focus();
    input.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

document.querySelector(".is-invalid")?.focus();
