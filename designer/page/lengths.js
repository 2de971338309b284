/** @file Lengths as text, in the unit that the user has chosen. */

import { state } from "./store.js";

export const INCH = 25.4;
/** Up to this many inches, a length that is no exact fraction is written with decimals. */
const MOST_DECIMAL_INCHES = 12;
/** In inches. A smaller difference comes only from rounding. */
const ROUNDING = 1e-4;

export const unit = () => (state.design.inInches ? "in" : "mm");

/** @param {number} value @param {number} decimals */
export const rounded = (value, decimals) => Number(value.toFixed(decimals));

/**
 * Returns a whole number and a fraction in its lowest terms, such as "2 3/8".
 * @param {number} parts @param {number} partsInOne A power of two.
 */
function mixedNumber(parts, partsInOne) {
  const whole = Math.floor(parts / partsInOne);
  let numerator = parts % partsInOne;
  let denominator = partsInOne;
  if (numerator === 0) return String(whole);
  while (numerator % 2 === 0) {
    numerator /= 2;
    denominator /= 2;
  }
  const fraction = `${numerator}/${denominator}`;
  return whole ? `${whole} ${fraction}` : fraction;
}

/**
 * Returns a length without its unit. Inches go to a sixteenth, or under one inch to a sixty-fourth.
 * @param {number} length In millimetres.
 * @param {boolean} isRough Whether the nearest millimetre or sixteenth will do.
 */
export function figure(length, isRough = false) {
  if (!state.design.inInches) return String(rounded(length, isRough ? 0 : 2));
  const inches = Math.abs(length) / INCH;
  const partsInOne = isRough || inches > 1 ? 16 : 64;
  const parts = Math.round(inches * partsInOne);
  const isExact = Math.abs(parts / partsInOne - inches) <= ROUNDING;
  if (!isRough && !isExact && inches <= MOST_DECIMAL_INCHES) {
    return String(rounded(length / INCH, 3));
  }
  const sign = length < 0 ? "-" : "";
  return sign + mixedNumber(parts, partsInOne);
}
