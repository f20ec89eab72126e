// Names the inputs beside this widget, and again whenever ipywidgets rebuilds them.

// A widget is rendered before it has a parent, and only a custom element is told when it gets one.
if (!customElements.get("srgm-anchor")) {
  customElements.define(
    "srgm-anchor",
    class extends HTMLElement {
      connectedCallback() {
        this.dispatchEvent(new Event("connected"));
      }
    },
  );
}

// Writing an unchanged value would wake the observer again, for ever.
function set(element, attribute, value) {
  if (value && element.getAttribute(attribute) !== value) element.setAttribute(attribute, value);
}

function nameInputs(box, name, reading) {
  for (const input of box.querySelectorAll("input, select, textarea")) {
    if (![...input.labels].some((label) => label.textContent.trim())) set(input, "aria-label", name);
  }
  for (const handle of box.querySelectorAll("[role=slider]")) {
    set(handle, "aria-label", name);
    set(handle, "aria-valuetext", reading);
  }
  for (const group of box.querySelectorAll(".widget-toggle-buttons")) {
    const buttons = [...group.querySelectorAll("button")];
    set(group, "role", "group");
    set(group, "aria-label", name || `Choose one: ${buttons.map((one) => one.textContent.trim()).join(", ")}`);
    for (const button of buttons) set(button, "aria-pressed", String(button.classList.contains("mod-active")));
  }
}

// The number is read from its box here, which spares the kernel a message for each step of the slider.
async function numberBoxOf(model) {
  return model.get("number_box") ? model.widget_manager.get_model(model.get("number_box")) : null;
}

async function render({ model, el }) {
  const numberBox = await numberBoxOf(model);
  const reading = () => (numberBox ? String(numberBox.get("value")) : "");
  const apply = () => el.parentElement && nameInputs(el.parentElement, model.get("name"), reading());
  const watcher = new MutationObserver(apply);
  const anchor = document.createElement("srgm-anchor");
  anchor.addEventListener("connected", () => {
    watcher.observe(el.parentElement, { subtree: true, childList: true, attributeFilter: ["class", "aria-valuetext"] });
    apply();
  });
  model.on("change:name", apply);
  numberBox?.on("change:value", apply);
  el.append(anchor);
  return () => {
    watcher.disconnect();
    numberBox?.off("change:value", apply);
  };
}

export default { render };
