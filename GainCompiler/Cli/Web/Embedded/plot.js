// @ts-check
"use strict";

/** @typedef {{name: string, column: number, colour: string, dashed: boolean}} Trace */
/** @typedef {{title: string, traces: Trace[], limits: number[]}} Chart */
/** @typedef {(number | null)[]} Row The sample's number, then a value for each column; null where it is not known. */

/** @param {number | null | undefined} value */
function readable(value) {
  if (value === null || value === undefined) {
    return "–";
  }

  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? value.toExponential(1) : String(Number(value.toPrecision(4)));
}

/**
 * Round values between two others, 1, 2 or 5 times a power of ten apart.
 * @param {number} low @param {number} high @param {number} most
 */
function ticks(low, high, most) {
  const least = (high - low) / most, power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find(factor => factor * power >= least) ?? 10), first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** One scrolling chart, with each trace's latest value in its caption. */
class Plot {
  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
    this.figure = document.createElement("figure");
    const caption = this.figure.appendChild(document.createElement("figcaption"));
    caption.appendChild(document.createElement("b")).textContent = chart.title;
    this.readings = chart.traces.map(trace => {
      const entry = caption.appendChild(document.createElement("span"));
      Object.assign(entry.appendChild(document.createElement("i")).style, {
        color: trace.colour,
        borderTopStyle: trace.dashed ? "dashed" : "solid",
      });
      entry.append(trace.name);
      return entry.appendChild(document.createElement("output"));
    });

    // Values that change many times a second are not for a screen reader to announce.
    this.readings.forEach(reading => reading.setAttribute("aria-live", "off"));
    this.canvas = this.figure.appendChild(document.createElement("canvas"));
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", `${chart.title} against time`);
  }

  /** @param {Row[]} rows The samples to show. @param {number} span How many fill the width. @param {number} period In seconds. */
  draw(rows, span, period) {
    const width = this.canvas.clientWidth, height = this.canvas.clientHeight, scale = window.devicePixelRatio;
    this.canvas.width = Math.round(width * scale);
    this.canvas.height = Math.round(height * scale);
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    pen.scale(scale, scale);

    const [low, high] = this.range(rows), newest = rows.at(-1)?.[0] ?? 0;
    const left = 54, right = width - 12, top = 8, bottom = height - 20;
    const x = (/** @type {number} */ samplesAgo) => right - (right - left) * samplesAgo / span;
    const y = (/** @type {number} */ value) => bottom - (bottom - top) * (value - low) / (high - low);
    const rule = (/** @type {string} */ colour, /** @type {number[]} */ ...ends) => {
      pen.strokeStyle = colour;
      pen.beginPath();
      pen.moveTo(ends[0], ends[1]);
      pen.lineTo(ends[2], ends[3]);
      pen.stroke();
    };

    pen.font = "11px system-ui, sans-serif";
    pen.fillStyle = "#5c6978";
    pen.textAlign = "right";
    for (const value of ticks(low, high, 6)) {
      rule("#e4e8ed", left, y(value), right, y(value));
      pen.fillText(String(value).length <= 8 ? String(value) : readable(value), left - 6, y(value) + 4);
    }

    pen.textAlign = "center";
    for (const seconds of ticks(0, span * period, (right - left) / 60)) {
      rule("#e4e8ed", x(seconds / period), top, x(seconds / period), bottom);
      pen.fillText(seconds === 0 ? "now" : `−${seconds} s`, x(seconds / period), height - 5);
    }

    this.chart.limits.filter(limit => limit >= low && limit <= high)
      .forEach(limit => rule("#c62828", left, y(limit), right, y(limit)));
    pen.lineWidth = 1.5;
    pen.lineJoin = "round";

    // Where traces coincide, a measurement shows over its estimate, and a dashed reference over both.
    const layers = [...this.chart.traces.entries()].reverse().sort(([, a], [, b]) => Number(a.dashed) - Number(b.dashed));
    layers.forEach(([index, trace]) => {
      pen.strokeStyle = trace.colour;
      pen.setLineDash(trace.dashed ? [5, 4] : []);
      pen.beginPath();
      let joined = false;
      for (const row of rows) {
        const value = row[trace.column];
        if (value !== null) {
          pen[joined ? "lineTo" : "moveTo"](x(newest - Number(row[0])), y(value));
        }

        joined = value !== null;
      }

      pen.stroke();
      this.readings[index].textContent = readable(rows.at(-1)?.[trace.column]);
    });
  }

  /** @param {Row[]} rows */
  range(rows) {
    const values = this.chart.traces.flatMap(trace => rows.map(row => row[trace.column])).filter(value => value !== null);
    const low = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0), high = values.reduce((a, b) => Math.max(a, b), low);
    const margin = high - low > 1e-9 * Math.abs(high) ? 0.08 * (high - low) : Math.abs(high) / 10 || 1;
    return [low - margin, high + margin];
  }
}
