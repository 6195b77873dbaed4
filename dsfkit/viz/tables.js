// Lets a click on a heading, or Enter, sort its table. Without scripts a table keeps its order.
function sortTables() {
  const words = new Intl.Collator(undefined, { numeric: true });
  const numberIn = (text) => Number(text.replace("−", "-").match(/^[-+]?[\d.]+(e[-+]?\d+)?(?=$|[ %])/)?.[0] ?? NaN);
  for (const heading of document.querySelectorAll(".dsfkit-table th:not([tabindex])")) {
    const sort = () => {
      const body = heading.closest("table").tBodies[0];
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      const cells = [...body.rows].map((row) => {
        const text = row.cells[heading.cellIndex]?.textContent ?? "";
        return { row, text, number: numberIn(text) };
      });
      // Whichever way, numbers come first and blanks last.
      const kind = ({ text, number }) => (text === "" ? 2 : Number(isNaN(number)));
      cells.sort((a, b) => kind(a) - kind(b) || sign * (kind(a) ? words.compare(a.text, b.text) : a.number - b.number));
      body.append(...cells.map(({ row }) => row));
      for (const other of heading.parentElement.cells) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
    };
    Object.assign(heading, { tabIndex: 0, title: "Sort", onclick: sort, onkeydown: ({ key }) => key === "Enter" && sort() });
  }
}
