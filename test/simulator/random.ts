/** Spreads nearby numbers apart, so that seeds 1, 2 and 3 have nothing in common. */
export function mixed(value) {
  value = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  value = Math.imul(value ^ (value >>> 15), 0x846ca68b);
  return (value ^ (value >>> 16)) >>> 0;
}

export function hashOf(text, seed = 0) {
  let hash = mixed(seed);
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return mixed(hash);
}

/** The simulation's only source of chance. */
export class Random {
  constructor(seed) {
    this.counter = mixed(seed);
  }

  seed() {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    return mixed(this.counter);
  }

  fraction() {
    return this.seed() / 2 ** 32;
  }

  chance(probability) {
    return this.fraction() < probability;
  }

  /** Both ends included. */
  between(lowest, highest) {
    return lowest + Math.floor(this.fraction() * (highest - lowest + 1));
  }

  pick(list) {
    return list[this.between(0, list.length - 1)];
  }

  /** Often the first, so that several steps meet on the same one. */
  pickEarly(list) {
    return this.chance(0.4) ? list[0] : this.pick(list);
  }

  /** A key of `weights`, as likely as its value. */
  weighted(weights) {
    const entries = Object.entries(weights);
    let left = this.fraction() * entries.reduce((total, [, weight]) => total + weight, 0);
    return entries.find(([, weight]) => (left -= weight) < 0)[0];
  }

  shuffled(list) {
    return list
      .map((member) => [this.seed(), member])
      .sort(([a], [b]) => a - b)
      .map(([, member]) => member);
  }

  uuid() {
    const [a, b, c, d] = [0, 1, 2, 3].map(() => this.seed().toString(16).padStart(8, "0"));
    return `${a}-${b.slice(0, 4)}-${b.slice(4)}-${c.slice(0, 4)}-${c.slice(4)}${d}`;
  }
}
