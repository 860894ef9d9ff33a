type Styles = Record<string, string>

export type StyleChange = { what: string; before: string; after: string }

/** CSS properties to skip, because each mirrors another (as `margin-inline-start` mirrors `margin-left`). */
const LOGICAL =
  /(^|-)(block|inline)(-|$)|-(start|end)-(start|end)-|^-webkit-(?!line-clamp)|^(perspective|transform)-origin$/

const SHORTHANDS = [
  /^(padding|margin)-(?:top|right|bottom|left)()$/,
  /^(border)-(?:top|right|bottom|left)(-width|-style|-color)$/,
  /^(border)-(?:top|bottom)-(?:left|right)(-radius)$/,
]

/** The most noticeable CSS properties, which are listed first among the differences. */
const ORDER = /^(display|color|background-color|font-size|font-weight)$/

function shorthandOf(name: string): string {
  for (const pattern of SHORTHANDS) {
    const match = pattern.exec(name)
    if (match) return `${match[1]}${match[2]}`
  }
  return name
}

/** Lists the differences between two sets of computed styles, merging four equal sides into their shorthand. */
export function styleChanges(before: Styles, after: Styles): StyleChange[] {
  const all = [...new Set([...Object.keys(before), ...Object.keys(after)])]
    .filter((what) => before[what] !== after[what] && !LOGICAL.test(what))
    .map((what) => ({ what, before: before[what] ?? '', after: after[what] ?? '' }))
  // Borders, outlines and carets default to the text colour, so a change that only follows `color` is left out.
  const followsColor = (it: StyleChange): boolean =>
    it.what !== 'color' &&
    it.before.replaceAll(before.color ?? '\0', after.color ?? '') === it.after
  const own = all.filter((it) => !followsColor(it))
  const merged = own.flatMap((change) => {
    const what = shorthandOf(change.what)
    const sides = own.filter(
      (it) =>
        shorthandOf(it.what) === what && it.before === change.before && it.after === change.after,
    )
    return sides.length < 4 ? change : sides[0] === change ? { ...change, what } : []
  })
  return merged.toSorted((a, b) => Number(ORDER.test(b.what)) - Number(ORDER.test(a.what)))
}
