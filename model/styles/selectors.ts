/** Tokenises a selector. Escapes and quoted strings are single tokens, so a comma or `&` in them is not syntax. */
const TOKEN = /\\.|"[^"]*"|'[^']*'|./gs

export function splitSelectors(list: string): string[] {
  const selectors = ['']
  let depth = 0
  for (const token of list.match(TOKEN) ?? []) {
    depth += Number(token === '(' || token === '[') - Number(token === ')' || token === ']')
    if (token === ',' && depth === 0) selectors.push('')
    else selectors[selectors.length - 1] += token
  }
  return selectors.map((it) => it.trim()).filter(Boolean)
}

/** Returns the full selectors of a nested rule, as Sass and CSS nesting resolve them. */
export function nestSelectors(parents: string[], list: string): string[] {
  const own = splitSelectors(list)
  if (parents.length === 0) return own
  return parents.flatMap((parent) =>
    own.map((selector) => {
      const tokens: string[] = selector.match(TOKEN) ?? []
      return tokens.includes('&')
        ? tokens.map((token) => (token === '&' ? parent : token)).join('')
        : `${parent} ${selector}`
    }),
  )
}

export const CLASS_SELECTOR = /(?<!\\)\.((?:\\[\da-f]{1,6} ?|\\.|[\w\u0080-\uffff-])+)/gi

/** Returns the class names in a selector, unescaped as they appear in a `class` attribute. */
export function classesIn(selector: string): string[] {
  return [...selector.matchAll(CLASS_SELECTOR)].map(([, name = '']) =>
    name.replace(/\\(?:([\da-f]{1,6}) ?|(.))/gi, (_, code: string | undefined, plain: string) =>
      code ? String.fromCodePoint(Math.min(parseInt(code, 16), 0x10ffff)) : plain,
    ),
  )
}
