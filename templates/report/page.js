function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Lays one picture over the other. It reuses the page's pictures, so each is stored once. */
function slider(before, after) {
  const widths = [before, after].map((image) => Number(image.getAttribute("width")));
  const widest = Math.max(...widths);
  const [under, over] = [before, after].map((image, i) => {
    const copy = image.cloneNode();
    copy.style.width = `${(100 * widths[i]) / widest}%`;
    return copy;
  });
  const ariaLabel = `Divide between ${before.alt} and ${after.alt}`;
  const range = element("input", { type: "range", step: 0.5, ariaLabel });
  const cover = element("div", { className: "over" }, over);
  const stage = element("div", { className: "stage" }, under, cover, range);
  range.oninput = () => stage.style.setProperty("--split", `${range.value}%`);
  range.oninput();
  const names = [before, after].map((image) => element("span", {}, image.alt));
  const ends = element("div", { className: "ends" }, ...names);
  return element("div", { className: "slider", style: `width: ${widest}px` }, ends, stage);
}

function addViews(pictures) {
  const [before, after, difference] = pictures.querySelectorAll("img");
  if (!difference) return;
  const views = {
    "Side by side": pictures,
    Slider: slider(before, after),
    Difference: element("figure", { className: "alone" }, difference.cloneNode()),
  };
  const buttons = Object.keys(views).map((name) =>
    element("button", { onclick: () => show(name) }, name),
  );
  function show(chosen) {
    for (const [name, view] of Object.entries(views)) view.hidden = name !== chosen;
    for (const button of buttons) button.ariaPressed = button.textContent === chosen;
  }
  pictures.before(element("div", { className: "views" }, ...buttons));
  pictures.after(views.Slider, views.Difference);
  show("Side by side");
}

document.querySelectorAll(".pictures").forEach(addViews);

document.querySelector("#filter").oninput = ({ target }) => {
  const words = target.value.toLowerCase().split(/\s+/);
  for (const item of document.querySelectorAll("[data-name]")) {
    item.hidden = !words.every((word) => item.dataset.name.toLowerCase().includes(word));
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = !section.querySelector("[data-name]:not([hidden])");
  }
};
