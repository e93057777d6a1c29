import { printable } from "../diagnostics/printable.ts";
import { terminalSize } from "../system/terminal.ts";
import { writeMessage } from "./streams.ts";

const PATIENCE_MS = 1000;
const REDRAW_MS = 200;
const CLEAR_LINE = "\r\x1b[K";

/** One line on a terminal that says what is going on, once that has taken over a second. */
export class Progress {
  #text: string | undefined;
  #started = 0;
  #drawn = 0;
  /** Work that only waits, as for a URL, says nothing new by itself. */
  #timer: NodeJS.Timeout | undefined;

  /** Undefined ends the work, and clears the line. */
  update(text: string | undefined): void {
    if (this.#text === undefined) {
      this.#started = performance.now();
      this.#timer = setInterval(() => this.#draw(), REDRAW_MS).unref();
    }
    this.#text = text;
    if (text !== undefined) {
      this.#draw();
      return;
    }
    clearInterval(this.#timer);
    if (this.#drawn > this.#started) writeMessage(CLEAR_LINE);
  }

  #draw(): void {
    const now = performance.now();
    if (now - this.#started < PATIENCE_MS || now - this.#drawn < REDRAW_MS) return;
    const line = printable(`${this.#text}, ${Math.floor((now - this.#started) / 1000)} s`);
    this.#drawn = now;
    writeMessage(CLEAR_LINE + line.slice(0, (terminalSize(2)?.columns ?? 80) - 1));
  }
}
