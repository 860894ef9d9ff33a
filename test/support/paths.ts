import { join } from 'node:path'

export const ROOT = join(import.meta.dirname, '..', '..')
export const CLI = join(ROOT, 'dist', 'node', 'cli.js')
export const SCRIPTED_AGENT = join(ROOT, 'test', 'fixtures', 'scripted-agent.js')
/** A Node option that kills a command before the step whose number is in KILL_AT. See fixtures/kill-at.js. */
export const KILLER = `--import=${join(ROOT, 'test/fixtures/kill-at.js')}`
