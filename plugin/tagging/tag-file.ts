import { MagicString } from 'magic-string'
import { TABLES_KEY, TAG_ATTRIBUTE, type SiteTable } from '../../model/tags.ts'
import { scanWithBabel } from './babel-scan.ts'
import { fileIdOf, nameSites } from './site-table.ts'
import type { Site } from './site.ts'

export const LIFT_MODULE = 'virtual:pinloop/lift'
const RECORD = `${TAG_ATTRIBUTE}Record`

export type TagOptions = {
  /** From the project's root. */
  filePath: string
  /** The file's JSX compiles to calls of a `jsx-runtime`, whose wrapper lifts the attribute off. */
  automatic: boolean
}

export type TaggedFile = { code: string; mappings: string }

/** For an element that reaches React without passing the runtime's wrapper. */
function wrapExpression(text: MagicString, { start, end, bare }: Site, tag: string): void {
  text.appendRight(start, `${bare ? '{' : ' '}${RECORD}(`)
  text.prependLeft(end, `, "${tag}")${bare ? '}' : ''}`)
}

/** Tags each JSX element. Gives null where there is none, or the file does not parse. */
export function tagFile(code: string, { filePath, automatic }: TagOptions): TaggedFile | null {
  const scanned = scanWithBabel(code, /\.[cm]?tsx?$/.test(filePath))
  if (!scanned || scanned.sites.length === 0) return null

  const fileId = fileIdOf(filePath)
  const text = new MagicString(code)
  const table: SiteTable = [filePath, {}]
  let wrapped = false
  for (const { id, site, position } of nameSites(code, scanned.sites)) {
    table[1][id] = position
    const tag = `${fileId}.${id}`
    if (automatic && !site.keyAfterSpread) {
      text.appendLeft(site.tagEnd, ` ${TAG_ATTRIBUTE}="${tag}"`)
    } else {
      wrapExpression(text, site, tag)
      wrapped = true
    }
  }

  // At the end, where it disturbs no directive, pragma or line number.
  text.append(
    `\n;(globalThis[Symbol.for("${TABLES_KEY}")] ??= {})["${fileId}"] = ${JSON.stringify(table)};\n`,
  )
  if (wrapped) text.append(`import { record as ${RECORD} } from "${LIFT_MODULE}";\n`)
  return { code: text.toString(), mappings: text.generateMap({ hires: 'boundary' }).mappings }
}
