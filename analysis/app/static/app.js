// The pages work without this script, except for dropping a file and clicking on the river.
const $ = (selector, within = document) => within.querySelector(selector);
const parsed = async response => new DOMParser().parseFromString(await response.text(), "text/html");
const GONE = "troutbook did not answer. If its window was closed, start it again with: troutbook open";

const address = new URL(location);
address.searchParams.delete("token");
if (address.href !== location.href) history.replaceState(null, "", address);

function complain(place, words) {
  $("#complaint")?.remove();
  place.after(Object.assign(document.createElement("p"), { id: "complaint", className: "fault", role: "alert", textContent: words }));
}

// Read the files again, and replace only their part of the form, so that typing elsewhere goes on.
let latest = 0;
async function look(action = "look") {
  const form = $("#form"), sent = new FormData(form), turn = ++latest;
  sent.set("_do", action);
  $("#files").ariaBusy = true;
  const page = await fetch(form.action, { method: "POST", body: sent }).then(parsed, () => null);
  if (turn !== latest) return;
  const old = $("#files"), fresh = page && $("#files", page), focused = document.activeElement.id;
  old.ariaBusy = null;
  if (!fresh) return complain(old, page?.body.textContent || GONE);
  const scrolled = [...old.querySelectorAll(".scroll")].map(table => [table.id, table.scrollLeft]);
  for (const { id } of old.querySelectorAll("details[open]")) $(`#${id}`, fresh)?.setAttribute("open", "");
  old.replaceWith(fresh);
  for (const [id, left] of scrolled) document.getElementById(id)?.scrollTo(left, 0);
  for (const field of page.querySelectorAll(".field [name]")) {
    if (form.elements[field.name].value === sent.get(field.name)) form.elements[field.name].value = field.value;
  }
  document.getElementById(focused)?.focus({ preventScroll: true });
  markMouth();
}

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    if ([...target.files].reduce((bytes, file) => bytes + file.size, 0) > document.body.dataset.mostMb * 1e6) {
      target.value = "";
      return complain(target, document.body.dataset.tooLarge);
    }
    target.form.id === "form" ? look() : target.form.requestSubmit();
  } else if (target.closest(".rows, #reading-group") || ["crs", "river_layer"].includes(target.name)) look();
  else if (target.name === "mouth") markMouth();
});
document.addEventListener("submit", event => {
  if (event.submitter?.name !== "_do") return;
  event.preventDefault();
  look(event.submitter.value);
});
document.addEventListener("dragover", event => event.preventDefault());
document.addEventListener("drop", event => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  const input = $("[type=file]", event.target.closest("section.file") ?? document);
  if (!input) return;
  input.files = event.dataTransfer.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
});

// A point of the river is [x, y, longitude, latitude].
function nearest(offset, a, b) {
  const far = point => Math.hypot(point[offset] - a, point[offset + 1] - b);
  return JSON.parse($("#river-map").dataset.lines).flat().reduce((best, point) => (far(point) < far(best) ? point : best));
}
function markMouth() {
  const degrees = $("#river-map") && $("#mouth").value.match(/-?[\d.]+/g);
  if (degrees?.length !== 2) return;
  const [x, y] = nearest(2, ...degrees);
  $("#mouth-mark").setAttribute("cx", x);
  $("#mouth-mark").setAttribute("cy", y);
}
for (const kind of ["click", "keydown"]) {
  document.addEventListener(kind, event => {
    const map = event.target.closest("#river-map");
    if (!map || (kind === "keydown" && !["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    const { x, y } = event.target.role === "button"
      ? { x: event.target.cx.baseVal.value, y: event.target.cy.baseVal.value }
      : new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
    $("#mouth").value = `[${nearest(0, x, y).slice(2).join(", ")}]`;
    markMouth();
  });
}
markMouth();
$("[aria-invalid]")?.focus();

async function follow() {
  const page = await fetch(location, { headers: { "X-Progress-Only": 1 } }).then(parsed, () => null);
  if (!page) return complain($("#progress"), GONE);
  if (!$("#progress", page)) return location.reload();
  $("#progress").replaceWith($("#progress", page));
  setTimeout(follow, 400);
}
if ($("#progress")) follow();
