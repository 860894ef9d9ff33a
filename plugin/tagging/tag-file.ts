import { MagicString } from 'magic-string'
import { TAG_ATTRIBUTE, type SiteTable } from '../../model/source-tags.ts'
import { scanWithBabel } from './scanner/babel-scan.ts'
import { createMacroTest } from './macros.ts'
import { scanQuickly } from './scanner/index.ts'
import { fileIdOf, assignSiteIds, registrationCode, type NamedSite } from './site-table.ts'
import type { Site } from './scanner/jsx-site.ts'

export const LIFT_MODULE = 'virtual:pinloop/lift'
const RECORD = `${TAG_ATTRIBUTE}Record`

/**
 * How the id of its source position is attached to a JSX element. An attribute needs React's automatic JSX runtime,
 * where Pinloop removes it again. Wrapping the element in a call works with any runtime.
 */
export type TagStyle = 'attribute' | 'call'

export type TagOptions = {
  /** The file's path from the project's root. */
  filePath: string
  style: TagStyle
  /** The file's text on disk, if another plugin has already transformed the code. */
  original?: string | undefined
  acceptsComponent?: ((name: string | null) => boolean) | undefined
}

export type TaggedFile = { code: string; mappings: string }

function findSites(code: string, filePath: string): NamedSite[] {
  if (!/<\/|\/\s*>/.test(code)) return []
  const typescript = /\.[cm]?tsx?$/.test(filePath)
  return assignSiteIds(code, scanQuickly(code, typescript) ?? scanWithBabel(code, typescript) ?? [])
}

/** Returns the JSX elements of the file on disk, or undefined if another plugin added or removed any. */
function matchOriginal(sites: NamedSite[], onDisk: NamedSite[]): NamedSite[] | undefined {
  const names = (list: NamedSite[]): string => list.map(({ site }) => site.name).join()
  return names(onDisk) === names(sites) ? onDisk : undefined
}

function wrapInCall(text: MagicString, { start, end, bare }: Site, tag: string): void {
  text.appendRight(start, `${bare ? '{' : ' '}${RECORD}(`)
  text.prependLeft(end, `, "${tag}")${bare ? '}' : ''}`)
}

/** Marks each JSX element of a file with the id of its source position. Returns null if there is none to mark. */
export function tagFile(code: string, options: TagOptions): TaggedFile | null {
  const { filePath, style, original, acceptsComponent } = options
  const sites = findSites(code, filePath)
  if (sites.length === 0) return null
  const placed =
    original === undefined ? sites : matchOriginal(sites, findSites(original, filePath))
  const table: SiteTable = placed ? [filePath, {}] : [filePath, {}, false]

  const fileId = fileIdOf(filePath)
  const isMacro = createMacroTest(code)
  const text = new MagicString(code)
  let macroEnd = 0
  let hasCalls = false
  for (const [index, named] of sites.entries()) {
    const { site } = named
    if (isMacro(site)) {
      macroEnd = Math.max(macroEnd, site.end)
      continue
    }
    const needsCall = style === 'call' || site.keyAfterSpread
    // Inside a translation macro, a wrapping call would turn the element into a message placeholder.
    if (needsCall && site.start < macroEnd) continue
    if (acceptsComponent?.(site.componentName) === false) continue

    const { id, position } = placed?.[index] ?? named
    table[1][id] = position
    if (needsCall) wrapInCall(text, site, `${fileId}.${id}`)
    else text.appendLeft(site.tagEnd, ` ${TAG_ATTRIBUTE}="${fileId}.${id}"`)
    hasCalls ||= needsCall
  }
  if (Object.keys(table[1]).length === 0) return null

  text.append(registrationCode(table))
  if (hasCalls) text.append(`import { record as ${RECORD} } from "${LIFT_MODULE}";\n`)
  return { code: text.toString(), mappings: text.generateMap({ hires: 'boundary' }).mappings }
}
