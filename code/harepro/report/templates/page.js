const FIRST_ROWS = 100;
const form = document.getElementById("filters");
const more = document.getElementById("more");
const rows = [...document.querySelectorAll("#scores tbody tr")];

function filter(limit) {
  const words = form.words.value.toLowerCase().split(/\s+/).filter(Boolean);
  const chosen = ["paper", "status", "kind", "evidence"].filter((name) => form[name].value);
  let matches = 0;
  for (const row of rows) {
    const fits =
      chosen.every((name) => row.dataset[name] === form[name].value) &&
      words.every((word) => row.textContent.toLowerCase().includes(word));
    row.hidden = !fits || ++matches > limit;
  }
  more.hidden = matches <= limit;
  document.getElementById("count").textContent = `Showing ${Math.min(matches, limit)} of ${matches} matching rows.`;
}

form.addEventListener("input", () => filter(FIRST_ROWS));
form.addEventListener("submit", (event) => event.preventDefault());
more.addEventListener("click", () => filter(Infinity));
filter(FIRST_ROWS);
