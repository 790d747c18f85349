// The buttons above the list of matches take the ticked rows, if there are any.

const links = [...document.querySelectorAll("[data-takes-ticked]")].map((link) => ({ link, href: link.href }));

function follow() {
  const isWholeList = document.querySelector("[name=select_across]")?.value === "1";
  const ticked = isWholeList ? [] : [...document.querySelectorAll(".action-select:checked")].map((box) => box.value);
  for (const { link, href } of links) {
    const address = new URL(href);
    if (ticked.length) address.searchParams.set("id__in", ticked.join(","));
    link.href = address;
  }
  document.getElementById("of-the-list").hidden = ticked.length > 0;
  document.getElementById("of-the-ticked").hidden = ticked.length === 0;
  document.getElementById("ticked-count").textContent = ticked.length;
}

// After the admin's own script has ticked the rest.
for (const name of ["click", "change", "pageshow"]) window.addEventListener(name, () => setTimeout(follow));
