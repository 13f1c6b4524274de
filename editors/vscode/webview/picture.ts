// Draws one of the server's pictures as a table.

import type { Heading, Picture, Piece, Span } from "../src/protocol";
import { element, type Child } from "./dom";
import { markButton } from "./marks";

const BLANK = "·";
const MOST_TICKS = 7;
const LEAST_ZOOM = 0.7;

function tinted<Drawn extends HTMLElement>(drawn: Drawn, { colour }: Piece): Drawn {
  if (colour !== null) drawn.dataset.colour = String(colour);
  return drawn;
}

function drawPiece(piece: Piece, canMark: boolean): HTMLElement {
  const { text, variables, note } = piece;
  if (variables.length === 0) return element("span", { className: text === BLANK ? "blank" : "datum" }, text);
  const label = `${text}${note}: ${variables.join(", ")}`;
  const drawn = canMark ? markButton("cell", label, variables) : element("span", { className: "cell" });
  drawn.append(text, ...(note ? [element("small", {}, note)] : []));
  return tinted(drawn, piece);
}

function placed(drawn: HTMLElement, [start, end]: Span, [from, to]: Span): HTMLElement {
  drawn.style.left = `${(100 * (start - from)) / (to - from)}%`;
  drawn.style.width = `${(100 * (end - start)) / (to - from)}%`;
  return drawn;
}

function tickStep([from, to]: Span): number {
  const least = Math.max(1, (to - from) / MOST_TICKS);
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5].map((digit) => digit * power).find((step) => step >= least) ?? 10 * power;
}

function drawTrack(scale: Span, ...children: Child[]): HTMLElement {
  const track = element("div", { className: "track" }, ...children);
  track.style.setProperty("--step", `${(100 * tickStep(scale)) / (scale[1] - scale[0])}%`);
  return track;
}

function drawAxis(scale: Span): HTMLElement {
  const step = tickStep(scale);
  const times = Array.from({ length: Math.round((scale[1] - scale[0]) / step) }, (_, count) => scale[0] + count * step);
  const ticks = times.map((time) => placed(element("span", {}, String(time)), [time, time], scale));
  return drawTrack(scale, ...ticks);
}

/** A bar with a text is an amount in use, and rises with it. */
function drawBars(pieces: Piece[], scale: Span): HTMLElement {
  const peak = Math.max(2, ...pieces.map(({ text }) => Number(text)));
  const bars = pieces.map((piece) => {
    const [start, end] = piece.span ?? scale;
    const title = `${piece.text} from ${start} to ${end}`.trim();
    const bar = element("span", { className: piece.text ? "bar amount" : "bar", title }, piece.text);
    if (piece.text) bar.style.setProperty("--share", String(Number(piece.text) / peak));
    return placed(tinted(bar, piece), [start, end], scale);
  });
  return drawTrack(scale, ...bars);
}

function drawHeading(heading: Heading, scope: "row" | "col", canMark: boolean): HTMLElement {
  const { text, name, variables, aside, scale } = heading;
  const part = canMark && variables.length > 0 && markButton("part", `All of ${name}`, variables);
  if (part) part.append(text);
  const className = scale ? "scale" : aside ? "aside" : "";
  return element("th", { scope, className }, scale ? drawAxis(scale) : part || text);
}

function drawCell(pieces: Piece[], column: Heading | undefined, canMark: boolean): HTMLElement {
  if (column?.scale) return element("td", { className: "scale" }, drawBars(pieces, column.scale));
  const drawn = element("div", {}, ...pieces.map((piece) => drawPiece(piece, canMark)));
  return element("td", { className: column?.aside ? "aside" : "" }, drawn);
}

export function drawPicture({ form, title, columns, rows, notes }: Picture, canMark: boolean): HTMLElement {
  const heads = columns.map((column) => drawHeading(column, "col", canMark));
  const body = rows.map(({ heading, cells }) => {
    const head = drawHeading(heading, "row", canMark);
    if (cells.length === 0) head.setAttribute("colspan", String(columns.length + 1));
    const className = cells.length === 0 ? "aside caption" : heading.aside ? "aside" : "";
    return element("tr", { className }, head, ...cells.map((cell, at) => drawCell(cell, columns[at], canMark)));
  });
  const top = form !== "singles" && element("tr", {}, element("th", { className: "title" }, title), ...heads);
  const explained = notes.map((note) => element("p", { className: "quiet" }, note));
  return element("div", { className: `picture ${form}` }, element("table", {}, top, ...body), ...explained);
}

/** Shrinks the pictures that are too wide, since nobody judges a value that they have to scroll to. */
export function fitPictures(): void {
  for (const table of document.querySelectorAll<HTMLElement>(".picture table")) {
    table.style.zoom = "";
    const share = (table.parentElement?.clientWidth ?? 0) / table.offsetWidth;
    // Rounded down, since borders and text do not shrink evenly.
    if (share < 1) table.style.zoom = String(Math.max(LEAST_ZOOM, share - 0.02));
  }
}
