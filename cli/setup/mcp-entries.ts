import { applyEdits, modify, parse as parseJson, type ParseError } from 'jsonc-parser'
import { parse as parseToml } from 'smol-toml'

/** One way to write an MCP server into a config file. */
export type Entry = {
  /** The lines for a person to add. */
  lines: string
  /** The file with the entry, and all else as it was. Null where that cannot be done safely. */
  addTo: (text: string) => string | null
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export function jsonEntry(key: string, server: object): Entry {
  const lines = JSON.stringify({ [key]: { pinloop: server } }, null, 2)
  return {
    lines,
    addTo(text) {
      if (!text.trim()) return `${lines}\n`
      const errors: ParseError[] = []
      const config: unknown = parseJson(text, errors, { allowTrailingComma: true })
      const servers = isObject(config) ? (key in config ? config[key] : {}) : null
      if (errors.length > 0 || !isObject(servers)) return null
      if ('pinloop' in servers) return text
      const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  '
      const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length }
      // At the front, no comment after another entry is parted from it.
      const options = { formattingOptions, getInsertionIndex: () => 0 }
      return applyEdits(text, modify(text, [key, 'pinloop'], server, options))
    },
  }
}

function serversIn(text: string): unknown {
  try {
    return parseToml(text).mcp_servers ?? {}
  } catch {
    return null
  }
}

export function tomlEntry([command, ...args]: string[]): Entry {
  const list = args.map((it) => JSON.stringify(it)).join(', ')
  const lines = `[mcp_servers.pinloop]\ncommand = ${JSON.stringify(command)}\nargs = [${list}]`
  return {
    lines,
    addTo(text) {
      const servers = serversIn(text)
      if (!isObject(servers)) return null
      if ('pinloop' in servers) return text
      const added = `${text}${text.trim() ? (text.endsWith('\n') ? '\n' : '\n\n') : ''}${lines}\n`
      // An inline table cannot be added to.
      return serversIn(added) ? added : null
    },
  }
}
