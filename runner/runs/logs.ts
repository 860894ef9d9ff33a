import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { hash } from '../../model/hash.ts'
import type { Layout } from '../../server/project/layout.ts'

const TAIL_BYTES = 64 * 1024

export function logsOf({ stateDir }: Layout, run: string): string {
  return join(stateDir, 'logs', run)
}

/** An edit's id holds a path, which a file's name cannot. */
export function logFileOf(layout: Layout, run: string, id: string): string {
  const name = /^[\w-]+$/.test(id)
    ? id
    : `${id.replace(/\W+/g, '-').slice(-60)}-${hash(id).toString(36)}`
  return join(logsOf(layout, run), `${name}.log`)
}

/** The end of a log, from the start of a line. Empty where there is none. */
export async function readTail(file: string): Promise<string> {
  const handle = await open(file).catch(() => null)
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
