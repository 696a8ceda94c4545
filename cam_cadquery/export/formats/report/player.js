function unpack(text, Type) {
  return new Type(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)).buffer);
}

const [firstAngle, lastAngle] = scene.window, span = lastAngle - firstAngle;

// Travel at any cam angle, from a table over one turn or stroke.
function lookUp(packed) {
  const table = unpack(packed, Float64Array), last = table.length - 1;
  return (angle) => {
    const share = (angle - firstAngle) / span, turns = scene.cyclic ? Math.floor(share) : 0;
    const place = (share - turns) * last, index = Math.max(0, Math.min(Math.floor(place), last - 1));
    return table[index] + (place - index) * (table[index + 1] - table[index]) + turns * (table[last] - table[0]);
  };
}

const travels = scene.bodies.map((body) => lookUp(body.travel));

function placements(angle) {
  const matrices = [];
  scene.bodies.forEach(({ joint, parent }, index) => {
    const travel = travels[index](angle);
    let matrix = matrices[parent] ?? new DOMMatrix();
    if (joint?.turns) {
      const back = joint.origin.map((value) => -value);
      matrix = matrix.translate(...joint.origin).rotateAxisAngle(...joint.axis, travel).translate(...back);
    } else if (joint) {
      matrix = matrix.translate(...joint.axis.map((value) => value * travel));
    }
    matrices.push(matrix);
  });
  return matrices;
}

// The box that the mechanism stays in. Each item is a body's index and its points as x, y, z, ...
function extent(items, placed) {
  const low = [Infinity, Infinity, Infinity], high = low.map((value) => -value);
  for (let angle = firstAngle; angle <= lastAngle; angle += span / 24) {
    const matrices = placed(angle);
    for (const [index, points] of items) {
      for (let at = 0; at < points.length; at += 3 * Math.ceil(points.length / 600)) {
        const { x, y, z } = matrices[index].transformPoint({ x: points[at], y: points[at + 1], z: points[at + 2] });
        [x, y, z].forEach((value, k) => ([low[k], high[k]] = [Math.min(low[k], value), Math.max(high[k], value)]));
      }
    }
  }
  return { low, high };
}

const [view, button, slider, readout] = ["view", "play", "angle", "readout"].map((id) => document.getElementById(id));
const draw = (scene.flat ? flatView : solidView)(view, placements), output = lookUp(scene.travel);
const cursors = [...document.querySelectorAll("#plots .plot:not(#plot-envelope, #plot-unrolled, [id$=by_speed])")].filter(() => scene.cursor).map((plot) => {
  return [plot, plot.appendChild(Object.assign(document.createElement("div"), { className: "cursor" }))];
});
Object.assign(slider, { min: firstAngle, max: lastAngle });
let angle = firstAngle, playing = false, before;

function show() {
  // A cam with a stroke turns through it and back.
  const folded = lastAngle - Math.abs(span - ((angle - firstAngle) % (2 * span)));
  const within = !scene.cyclic ? folded : angle > 360 ? angle % 360 : angle;
  draw(placements(scene.cyclic ? angle : within));
  slider.value = within;
  readout.value = `${within.toFixed(1)}°: travel ${output(within).toFixed(3)}${scene.unit}`;
  for (const [plot, cursor] of cursors) placeCursor(plot, cursor, within);
}

// The margins grow with the legend and the tick labels, so the drawn area is asked for its place.
function placeCursor(plot, cursor, within) {
  const [first, last] = plot.layout.xaxis.range, share = (within - first) / (last - first);
  const area = plot.querySelector(".nsewdrag");
  cursor.hidden = !area || share < 0 || share > 1;
  if (cursor.hidden) return;
  const [x, y, width, height] = ["x", "y", "width", "height"].map((key) => Number(area.getAttribute(key)));
  Object.assign(cursor.style, { left: `${x + share * width}px`, top: `${y}px`, height: `${height}px` });
}

function step(now) {
  if (!playing) return;
  angle += (now - (before ?? now)) * 0.06;
  before = now;
  show();
  requestAnimationFrame(step);
}

function play(on) {
  [playing, before, button.textContent] = [on, undefined, on ? "Pause" : "Play"];
  if (on) requestAnimationFrame(step);
}

button.onclick = () => play(!playing);
slider.oninput = () => {
  play(false);
  angle = Number(slider.value);
  show();
};
for (const [plot, cursor] of cursors) plot.on("plotly_afterplot", () => placeCursor(plot, cursor, Number(slider.value)));
show();
