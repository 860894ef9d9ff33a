/** The syntax of Tailwind's utility classes for the CSS properties that Pinloop edits. */

const SIDES = { top: 't', right: 'r', bottom: 'b', left: 'l' }

/** The Tailwind class prefix for each CSS longhand. */
export const UTILITY_PREFIXES: Record<string, string> = {
  color: 'text',
  'background-color': 'bg',
  'font-size': 'text',
  'font-weight': 'font',
  'text-align': 'text',
  'row-gap': 'gap-y',
  'column-gap': 'gap-x',
  'border-top-left-radius': 'rounded-tl',
  'border-top-right-radius': 'rounded-tr',
  'border-bottom-right-radius': 'rounded-br',
  'border-bottom-left-radius': 'rounded-bl',
  width: 'w',
  height: 'h',
  ...Object.fromEntries(
    Object.entries(SIDES).flatMap(([side, letter]) => [
      [`padding-${side}`, `p${letter}`],
      [`margin-${side}`, `m${letter}`],
    ]),
  ),
}

const UTILITY =
  /^(?<variants>.*:(?![^[]*\]))?(?<lead>!?)-?(?:(?:text|bg|font|[pm][xytrblse]?|gap|w|h|size|rounded)-.*?|rounded)(?<trail>!?)$/

/** The text around a Tailwind utility's name: variants such as `md:` or `dark:`, and the `!` for important. */
export type UtilityAffixes = { before: string; after: string }

/** Returns a Tailwind class's variants and `!`, or undefined if the class sets no property that Pinloop edits. */
export function parseUtility(name: string): UtilityAffixes | undefined {
  const { variants = '', lead, trail = '' } = UTILITY.exec(name)?.groups ?? {}
  return lead === undefined ? undefined : { before: variants + lead, after: trail }
}
