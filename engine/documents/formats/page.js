const trees = [...document.querySelectorAll(".tree")];
const [previous, position, next] = document.querySelector("nav").children;
const asTree = document.querySelector("nav input");
let shown = 0;
let chosen = null;

// A tree is drawn as in the paper if it fits the window, unless the reader has chosen.
function layOut() {
  const tree = trees[shown];
  tree.classList.add("figure");
  asTree.checked = chosen ?? tree.scrollWidth <= tree.clientWidth;
  tree.classList.toggle("figure", asTree.checked);
}

function show(index) {
  shown = Math.max(0, Math.min(trees.length - 1, index));
  trees.forEach((tree, at) => { tree.hidden = at !== shown; });
  position.textContent = ` derivation ${shown + 1} of ${trees.length} `;
  previous.disabled = shown === 0;
  next.disabled = shown === trees.length - 1;
  layOut();
}

previous.onclick = () => show(shown - 1);
next.onclick = () => show(shown + 1);
asTree.onchange = () => { chosen = asTree.checked; layOut(); };
window.onresize = layOut;
document.addEventListener("keydown", ({ key }) => {
  if (key === "ArrowLeft") show(shown - 1);
  if (key === "ArrowRight") show(shown + 1);
});
for (const button of document.querySelectorAll("button.rule")) {
  button.onclick = () => {
    button.ariaExpanded = !button.parentElement.classList.toggle("folded");
  };
}
if (trees.length) show(0);
