import type { Site } from './jsx-site.ts'
import { UNSURE, type Cursor } from './cursor.ts'
import { skipTypeArguments } from './type-arguments.ts'

const NAME = /[a-zA-Z_$\u00aa-\u1fff\u3001-\ud7ff][\w$.:\u00aa-\u1fff\u3001-\ud7ff-]*/y
const QUOTED = /"[^"]*"|'[^']*'/y
const TEXT = /[^<>{}]*/y
const SPREAD = /\.\.\./y
const SELF_CLOSING = /\/\s*>/y
const CLOSING_TAG = /<\/\s*/y
const TAG_END = /\s*>/y

/** Scans the code in braces, from just inside the `{` to just past the `}`. */
export type ScanBraces = (cursor: Cursor, component: string | null) => void

function scanValue(cursor: Cursor, site: Site, scanBraces: ScanBraces): void {
  cursor.skipTrivia()
  if (cursor.char === '{') {
    cursor.at += 1
    scanBraces(cursor, site.componentName)
  } else if (cursor.char === '<') {
    scanElement(cursor, site.componentName, true, scanBraces)
  } else {
    cursor.expect(QUOTED)
  }
}

function scanAttributes(cursor: Cursor, site: Site, scanBraces: ScanBraces): void {
  let hasSpread = false
  for (;;) {
    site.tagEnd = cursor.at
    cursor.skipTrivia()
    if (cursor.char === '{') {
      cursor.at += 1
      cursor.skipTrivia()
      cursor.expect(SPREAD)
      scanBraces(cursor, site.componentName)
      hasSpread = true
      continue
    }
    const name = cursor.consume(NAME)
    if (!name) return
    if (hasSpread && name === 'key') site.keyAfterSpread = true
    const nameEnd = cursor.at
    cursor.skipTrivia()
    if (cursor.char === '=') {
      cursor.at += 1
      scanValue(cursor, site, scanBraces)
    } else {
      cursor.at = nameEnd
    }
  }
}

function scanChildren(cursor: Cursor, site: Site, scanBraces: ScanBraces): void {
  for (cursor.skip(TEXT); !cursor.skip(CLOSING_TAG); cursor.skip(TEXT)) {
    if (cursor.char !== '<' && cursor.char !== '{') throw UNSURE
    scanValue(cursor, site, scanBraces)
  }
  if (cursor.consume(NAME) !== site.name) throw UNSURE
  cursor.expect(TAG_END)
}

/** Scans one JSX element or fragment, including its children. The cursor must be at the opening `<`. */
export function scanElement(
  cursor: Cursor,
  componentName: string | null,
  bare: boolean,
  scanBraces: ScanBraces,
): void {
  const start = cursor.at
  cursor.at += 1
  const name = cursor.consume(NAME)
  const site: Site = { start, tagEnd: 0, end: 0, name, componentName, bare, keyAfterSpread: false }
  if (name) {
    cursor.sites.push(site)
    if (cursor.char === '<' && !skipTypeArguments(cursor, { inJsxTag: true })) throw UNSURE
    scanAttributes(cursor, site, scanBraces)
  }
  if (!name || !cursor.skip(SELF_CLOSING)) {
    cursor.expect(TAG_END)
    scanChildren(cursor, site, scanBraces)
  }
  site.end = cursor.at
}
