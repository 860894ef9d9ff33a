/** The form of Tailwind's classes for the properties that Pinloop edits. */

const SIDES = { top: 't', right: 'r', bottom: 'b', left: 'l' }

/** The class prefix of each longhand. */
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

/** What stands around a utility's name: `md:` or `dark:` before it, and the mark of `!important`. */
export type UtilityAffixes = { before: string; after: string }

/** Undefined for a class that is not one of these utilities. */
export function parseUtility(name: string): UtilityAffixes | undefined {
  const { variants = '', lead, trail = '' } = UTILITY.exec(name)?.groups ?? {}
  return lead === undefined ? undefined : { before: variants + lead, after: trail }
}
