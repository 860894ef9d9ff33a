import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { debugError } from '../../model/debug.ts'
import { hash } from '../../model/hash.ts'
import type { Layout } from '../system/layout.ts'

const TAIL_BYTES = 64 * 1024

export function logFolderOf({ stateDir }: Layout, run: string): string {
  return join(stateDir, 'logs', run)
}

/** Returns the path of a run item's log. A direct edit's id contains a path, so it is sanitized and hashed first. */
export function logFileOf(layout: Layout, run: string, id: string): string {
  const isPlain = /^[\w-]+$/.test(id)
  const name = isPlain ? id : `${id.replace(/\W+/g, '-').slice(-60)}-${hash(id).toString(36)}`
  return join(logFolderOf(layout, run), `${name}.log`)
}

/** Returns the end of a log, starting at a whole line, or an empty string if the log cannot be opened. */
export async function readTail(file: string): Promise<string> {
  const handle = await open(file).catch(debugError)
  if (!handle) return ''
  try {
    const position = Math.max(0, (await handle.stat()).size - TAIL_BYTES)
    const { buffer, bytesRead } = await handle.read({ buffer: Buffer.alloc(TAIL_BYTES), position })
    const text = buffer.toString('utf8', 0, bytesRead)
    return position > 0 ? text.slice(text.indexOf('\n') + 1) || text : text
  } finally {
    await handle.close()
  }
}
