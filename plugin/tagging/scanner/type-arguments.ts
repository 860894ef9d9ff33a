import { STRING, WORD, type Cursor } from './cursor.ts'

const TYPE_PUNCTUATION = /=>|\|(?!\|)|&(?!&)|=(?!=)|[.,:?+-]/y
const PLAIN_TEMPLATE = /`[^`<\\]*`/y
/** After `a < b, c >`, an operand shows that those were comparisons. */
const OPERAND_FOLLOWS = /[ \t]*(?!(extends|implements|as|satisfies)\b)[\w$"'!+-]/y
const TYPE_PARAMETERS = /<\s*(const\s|[\w$]+\s*(,|=|>\s*\(|\sextends\s+[^=>/\s]))/y
const CLOSERS: Record<string, string> = { '<': '>', '(': ')', '[': ']', '{': '}' }

function skipBalanced(cursor: Cursor): boolean {
  const open: string[] = []
  let afterWord = true
  do {
    cursor.skipTrivia()
    const { char } = cursor
    const closer = CLOSERS[char]
    // Anywhere but after a name, a `<` could be JSX.
    if (char === '<' && !afterWord && !cursor.sees(TYPE_PARAMETERS)) return false
    afterWord = cursor.skip(WORD)
    if (
      afterWord ||
      cursor.skip(TYPE_PUNCTUATION) ||
      cursor.skip(STRING) ||
      cursor.skip(PLAIN_TEMPLATE)
    )
      continue
    if (closer) open.push(closer)
    else if (char === ';' ? open.at(-1) !== '}' : char !== open.pop()) return false
    cursor.at += 1
  } while (open.length > 0)
  return true
}

/** At a `<`: skips `<A, B>` if that is what stands there. Its commas would pass for the code's own. */
export function skipTypeArguments(cursor: Cursor, { inJsxTag = false } = {}): boolean {
  const start = cursor.at
  if (cursor.typescript && skipBalanced(cursor) && (inJsxTag || !cursor.sees(OPERAND_FOLLOWS)))
    return true
  cursor.at = start
  return false
}

/** `<T,>` and `<T extends U>` cannot be JSX. `<T>(` can, and is a type only if it fails as JSX. */
export function mayBeTypeParameters(cursor: Cursor): boolean {
  return cursor.typescript && cursor.sees(TYPE_PARAMETERS)
}
