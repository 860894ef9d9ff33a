/** Two loads of a page draw the same numbers, so that what it shuffles or makes up is the same in both. */
export function steadyRandom(): void {
  let state = 0x2f6e2b1
  Math.random = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0
    return state / 2 ** 32
  }
}
