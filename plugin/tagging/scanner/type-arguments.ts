import { STRING, WORD, type Cursor } from './cursor.ts'

const TYPE_PUNCTUATION = /=>|\|(?!\|)|&(?!&)|=(?!=)|[.,:?+-]/y
const PLAIN_TEMPLATE = /`[^`<\\]*`/y
/** If an operand follows `a < b, c >`, the angle brackets were comparisons and not type arguments. */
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
    // A `<` that does not follow a name could start JSX, unless it looks like type parameters.
    if (char === '<' && !afterWord && !cursor.matches(TYPE_PARAMETERS)) return false
    afterWord = cursor.skip(WORD)
    if (afterWord || cursor.skip(TYPE_PUNCTUATION)) continue
    if (cursor.skip(STRING) || cursor.skip(PLAIN_TEMPLATE)) continue
    if (closer) open.push(closer)
    else if (char === ';' ? open.at(-1) !== '}' : char !== open.pop()) return false
    cursor.at += 1
  } while (open.length > 0)
  return true
}

/** Skips type arguments such as `<A, B>` at the cursor, so that their commas are not read as ending an expression. */
export function skipTypeArguments(cursor: Cursor, { inJsxTag = false } = {}): boolean {
  const start = cursor.at
  if (cursor.typescript && skipBalanced(cursor) && (inJsxTag || !cursor.matches(OPERAND_FOLLOWS)))
    return true
  cursor.at = start
  return false
}

/**
 * Whether the `<` at the cursor may start type parameters. `<T,>` and `<T extends U>` cannot be JSX. `<T>(` can, so it
 * counts as a type only after it has failed to scan as JSX.
 */
export function mayBeTypeParameters(cursor: Cursor): boolean {
  return cursor.typescript && cursor.matches(TYPE_PARAMETERS)
}
