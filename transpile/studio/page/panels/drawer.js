// The tabs under the result.

import { byId, tabs } from "../core/dom.js";
import { state, update, watch } from "../core/store.js";

const LABELS = { data: "Data", dialogue: "Dialogue" };

export function startDrawer() {
  const mark = tabs(byId("drawer-tabs"), LABELS, (drawer) =>
    update({ drawer }),
  );
  const show = () => {
    mark(state.drawer);
    for (const name of Object.keys(LABELS)) {
      byId(name).hidden = byId(`${name}-tools`).hidden = name !== state.drawer;
    }
  };
  watch(["drawer"], show);
  show();
}
