// The week's grid by keyboard and by pasting. It works without this.
"use strict";

(() => {
  const grid = document.querySelector(".week-grid");
  if (!grid) return;
  const form = grid.closest("form");
  const lines = [...grid.querySelectorAll("tbody > tr")];
  const DAYS = 7;

  const cellAt = (line, day) => lines[line]?.cells[day + 1];
  const boxAt = (line, day) => (day < 0 ? null : cellAt(line, day)?.querySelector("input"));
  const headField = (line, name) => lines[line].parentElement.querySelector(`th select[name$="-${name}"]`);
  const isSpare = (line) => !lines[line].dataset.title;
  const nameOf = (line) => (isSpare(line) ? headField(line, "material").value : lines[line].dataset.title);
  const dayName = (day) => grid.tHead.rows[0].cells[day + 1].textContent.trim();

  function placeOf(box) {
    const cell = box.closest?.("tbody td");
    return cell && [lines.indexOf(cell.parentElement), cell.cellIndex - 1];
  }

  function goTo(box) {
    box?.focus();
    box?.select?.();
  }

  // Keyboard

  // Enter goes down a day and on to the next. It passes over a spare row that has no material.
  function nextStep(line, day, by) {
    for (let at = day * lines.length + line + by; at >= 0 && at < DAYS * lines.length; at += by) {
      const box = boxAt(at % lines.length, Math.floor(at / lines.length));
      if (box?.type === "text" && nameOf(at % lines.length)) return box;
    }
    return by > 0 ? form.querySelector("[data-last-step]") : null;
  }

  function neighbour(line, day, [down, right]) {
    for (let [l, d] = [line + down, day + right]; lines[l] && d >= 0 && d < DAYS; l += down, d += right) {
      if (boxAt(l, d)) return boxAt(l, d);
    }
    return null;
  }

  // Left and right move within a box's text until they reach its end.
  function leavesBox(box, key) {
    if (box.type !== "text" || key === "ArrowUp" || key === "ArrowDown") return true;
    return key === "ArrowLeft" ? box.selectionStart === 0 : box.selectionEnd === box.value.length;
  }

  const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

  grid.addEventListener("keydown", (event) => {
    const [box, place] = [event.target, placeOf(event.target)];
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Enter" && box.matches("input, select")) {
      event.preventDefault();
      if (!place) return goTo(box.closest("tbody").querySelector("td input"));
      const isIdle = box.type === "checkbox" && box.checked;
      goTo(nextStep(isIdle ? lines.length - 2 : place[0], place[1], event.shiftKey ? -1 : 1));
    } else if (place && ARROWS[event.key] && !event.shiftKey && leavesBox(box, event.key)) {
      event.preventDefault();
      goTo(neighbour(...place, ARROWS[event.key]));
    }
  });

  // Pasting

  const plain = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const isWord = (text) => /\p{L}{2}/u.test(text);
  const DATE = /^(\d{4}-\d\d-\d\d|\d\d?\/\d\d?\/\d{2,4}|\d\d?\/(?![2348]$)\d\d?)$/;
  const WEEKDAYS = ["mon", "tues?", "wed(nes)?", "thu(rs?)?", "fri", "sat(ur)?", "sun"].map(
    (name) => new RegExp(`^${name}(day)?\\b`, "i"),
  );

  // The line that a pasted row names, such as "Toluene" or "Toluene closing". A spare row takes a known material.
  function lineNamed(name, taken) {
    const all = lines.map((_, line) => line);
    const named = all.filter((line) => nameOf(line) && plain(nameOf(line) + lines[line].dataset.label) === plain(name));
    if (named.length) return named.length === 1 && !taken.has(named[0]) ? named[0] : null;
    if (all.some((line) => plain(nameOf(line)) === plain(name))) return null;
    const spare = all.find((line) => !nameOf(line) && !lines[line].dataset.label && !hasTyping(line));
    return spare !== undefined && choose(headField(spare, "material"), name) ? spare : null;
  }

  const hasTyping = (line) => [...lines[line].querySelectorAll("td input")].some((box) => box.value);

  function choose(select, text, isSame = (one, other) => plain(one) === plain(other)) {
    const option = [...(select?.options ?? [])].find((one) => one.value && isSame(one.value, text));
    if (option) select.value = option.value;
    return Boolean(option);
  }

  // Returns the line for a row that begins with a name. Its unit may be next, or in brackets. Null if it has none.
  function lineFor(title, unit, taken, leftOut) {
    const [, bare, bracketed] = title.match(/^(.+?) *[([]([^()[\]]+)[)\]]$/) ?? [];
    const whole = title ? lineNamed(title, taken) : null;
    const isSplit = whole === null && bare && !unit && isUnit(bracketed);
    const line = isSplit ? lineNamed(bare, taken) : whole;
    if (isSplit) unit = bracketed;
    if (line === null) leftOut.push(`the row “${title}”, which names no one row here`);
    else if (unit && !takesUnit(line, unit)) leftOut.push(`the row “${title}”, which is in ${unit}, unlike its row here`);
    else return line;
    return null;
  }

  // The day of each column under a row of weekdays, or -1. A Sunday that comes first is of the week before.
  function daysUnder(heading) {
    const days = heading.map((text) => WEEKDAYS.findIndex((name) => name.test(text)));
    if (days.filter((day) => day >= 0).length < 2) return null;
    return days.map((day, at) => (days.slice(at + 1).some((later) => later >= 0 && later <= day) ? -1 : day));
  }

  const SPELLED = { gallon: "gal", quart: "qt", pint: "pt", pound: "lb", liter: "l", litre: "l", in: "inch" };
  const unitKey = (text) => plain(text).replace(/(?<=..)(e?s|e)$/, "");
  const isSameUnit = (unit, text) =>
    [text, SPELLED[plain(text).replace(/s$/, "")] ?? text].some((one) => unitKey(one) === unitKey(unit));

  function isUnit(text) {
    const options = grid.querySelectorAll('select[name$="-unit"] option');
    return plain(text) === "unit" || [...options].some((one) => one.value && isSameUnit(one.value, text));
  }

  // A row's unit is never changed under figures that it has already.
  function takesUnit(line, unit) {
    const select = headField(line, "unit");
    if (select && isSameUnit(select.value, unit)) return true;
    const hasFigures = [...lines[line].parentElement.querySelectorAll("td input")].some((box) => box.value);
    return !hasFigures && choose(select, unit, isSameUnit);
  }

  function put(line, day, text, leftOut) {
    const box = boxAt(line, day);
    if (box?.type === "checkbox") {
      box.checked = /^(x|y|yes|true|✓|idle|did not run)$/i.test(text);
      if (box.checked || /^(|-|n|no|false|0)$/i.test(text)) return;
    } else if (box) {
      box.value = text;
      return;
    }
    const stored = cellAt(line, day).dataset.stored;
    if (!text || text === "-" || stored?.split(" ")[0] === text) return;
    const why = box ? "takes only a tick" : stored === undefined ? "cannot be entered" : "is already entered";
    leftOut.push(`${text} for ${nameOf(line)} on ${dayName(day)}, which ${why}`);
  }

  // Returns what to tell the person, or "" if every figure found its place.
  function paste(block, line, day) {
    const headed = daysUnder(block[0]);
    const rows = headed ? block.slice(1) : block;
    if (rows.flat().filter((text) => DATE.test(text)).length > 1 && lines[line].dataset.label !== "Batch") {
      return "Nothing was pasted: the block holds dates. Copy it without them, with a column for each day.";
    }
    const isRowsName = (text) => lines.some((_, one) => nameOf(one) && plain(text).startsWith(plain(nameOf(one))));
    const takesFigures = boxAt(line, day).inputMode === "decimal";
    const isNamed = rows.some(([first], at) => isRowsName(first) || (!at && takesFigures && isWord(first)));
    const labels = isNamed ? 1 + rows.some((row) => isUnit(row[1] ?? "")) : 0;
    const dayOf = (column) => (headed ? (headed[column] ?? -1) : day + column - labels);
    const isOutside = (row, down) =>
      row.some((text, column) => text && (dayOf(column) >= DAYS || (!isNamed && line + down >= lines.length)));
    if (rows.some(isOutside)) {
      return "Nothing was pasted: the block runs past the grid. It needs a row for each material and a column for each day, with no totals.";
    }
    const unplaced = block[0].filter((_, at) => at >= labels && dayOf(at) < 0 && rows.some((row) => row[at]));
    const leftOut = unplaced.map((heading) => `the column “${heading}”, which is no day of this week`);
    const [taken, lost] = [new Set(), []];
    const before = [...grid.querySelectorAll("input, select")].map((field) => [field, field.value, field.checked]);
    rows.forEach((row, down) => {
      if (isNamed && !row.slice(labels).some(Boolean)) return;
      const mayBeUse = row.slice(labels).some((text) => /[1-9]/.test(text)) && !/^(\w+ )?totals?\b/i.test(row[0]);
      const at = isNamed ? lineFor(row[0], labels > 1 && row[1], taken, mayBeUse ? lost : leftOut) : line + down;
      taken.add(at);
      row.forEach((text, column) => {
        if (column >= labels && cellAt(at, dayOf(column)) && dayOf(column) >= 0) put(at, dayOf(column), text, leftOut);
      });
    });
    // Without one of its materials, a day could seem to comply.
    if (lost.length) {
      for (const [field, value, checked] of before) Object.assign(field, { value, checked });
      return `Nothing was pasted, because of ${lost.join(", and ")}. Use the names and units of this page, add a row for another material, or copy the block without that row.`;
    }
    return leftOut.length ? `Not pasted: ${leftOut.join("; ")}.` : "";
  }

  grid.addEventListener("paste", (event) => {
    const place = placeOf(event.target);
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!place || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const rows = text.split(/\r?\n/).map((row) => row.split("\t").map((cell) => cell.trim()));
    const notice = document.getElementById("paste-notice");
    notice.lastElementChild.textContent = paste(rows, ...place);
    notice.hidden = !notice.lastElementChild.textContent;
    if (!notice.hidden) notice.scrollIntoView({ block: "nearest" });
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  });

  // With each answer the server says which boxes are wrong, which closing each opening stands for,
  // and what each day's readings come to.
  document.addEventListener("htmx:afterSwap", () => {
    const marks = JSON.parse(document.getElementById("week-marks")?.dataset.marks ?? "null");
    for (const box of marks ? grid.querySelectorAll("td input") : []) {
      box.placeholder = marks.carried[box.name] ?? "";
      box.ariaInvalid = marks.faulty.includes(box.name) ? "true" : null;
      if (box.name in marks.used) box.nextElementSibling.value = marks.used[box.name];
    }
  });

  // The verdicts are at the foot of the grid, so all of it comes into view when typing starts.
  grid.addEventListener("input", () => grid.parentElement.scrollIntoView({ block: "nearest" }), { once: true });

  // A new page opens at the first day that takes a use. One that came back opens at its question.
  const firstUse = [...grid.querySelectorAll('td input[name^="use-"]')].map(placeOf).find(([line]) => nameOf(line));
  if (!document.querySelector(".page :is([data-arrive], [aria-invalid], .alert:not([hidden]))")) goTo(nextStep(0, firstUse?.[1] ?? 0, 1));
})();
