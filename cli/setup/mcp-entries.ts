import { applyEdits, modify, parse as parseJson, type ParseError } from 'jsonc-parser'
import { parse as parseToml } from 'smol-toml'
import { debugError } from '../../model/debug.ts'

/** Pinloop's MCP server entry for one config file format. */
export type McpEntry = {
  /** The entry as text, for the user to add by hand. */
  lines: string
  /** Adds Pinloop's MCP server to a config's text and changes nothing else. Null if that cannot be done safely. */
  addTo: (text: string) => string | null
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export function jsonEntry(key: string, server: object): McpEntry {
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
      // Put Pinloop first among the MCP servers, so that no other entry is separated from its trailing comment.
      const options = { formattingOptions, getInsertionIndex: () => 0 }
      return applyEdits(text, modify(text, [key, 'pinloop'], server, options))
    },
  }
}

function serversIn(text: string): unknown {
  try {
    return parseToml(text).mcp_servers ?? {}
  } catch (error) {
    return debugError(error)
  }
}

export function tomlEntry([command, ...args]: string[]): McpEntry {
  const list = args.map((it) => JSON.stringify(it)).join(', ')
  const lines = `[mcp_servers.pinloop]\ncommand = ${JSON.stringify(command)}\nargs = [${list}]`
  return {
    lines,
    addTo(text) {
      const servers = serversIn(text)
      if (!isObject(servers)) return null
      if ('pinloop' in servers) return text
      const added = `${text}${text.trim() ? (text.endsWith('\n') ? '\n' : '\n\n') : ''}${lines}\n`
      // Adding Pinloop's table gives invalid TOML if `mcp_servers` is an inline table, which cannot be extended.
      return serversIn(added) ? added : null
    },
  }
}
