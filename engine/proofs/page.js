const trees = [...document.querySelectorAll(".tree")];
const [previous, position, next] = document.querySelector("nav").children;
let shown = 0;

function show(index) {
  shown = Math.max(0, Math.min(trees.length - 1, index));
  trees.forEach((tree, at) => { tree.hidden = at !== shown; });
  position.textContent = ` derivation ${shown + 1} of ${trees.length} `;
  previous.disabled = shown === 0;
  next.disabled = shown === trees.length - 1;
}

previous.onclick = () => show(shown - 1);
next.onclick = () => show(shown + 1);
document.addEventListener("keydown", ({ key }) => {
  if (key === "ArrowLeft") show(shown - 1);
  if (key === "ArrowRight") show(shown + 1);
});
for (const button of document.querySelectorAll("button.rule")) {
  button.onclick = () => {
    button.ariaExpanded = !button.parentElement.classList.toggle("folded");
  };
}
show(0);
