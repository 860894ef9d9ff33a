import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Service } from '../../model/services/plan.ts'
import type { Preview } from '../../model/services/status.ts'
import { isAlive } from '../processes.ts'
import { userFolder } from '../user-folder.ts'

/** All that the supervisor needs to start the services of one checkout or run. It reads no config. */
export type StackSpec = {
  root: string
  run: string | null
  /** The values of `{{run}}` and `{{project}}`. */
  labels: { run: string; project: string }
  app: string
  /** Each has a `command`, a `step` or a `url`, and its `cwd` is absolute. */
  services: (Service & { cwd: string; logFile: string })[]
  hostname: string
  useNames: boolean
  https: boolean
  port: number | undefined
  idleMinutes: number
  /** The person named a preset or a variant. Otherwise a stack that is up stays as they started it. */
  isChosen?: boolean
}

/** A stack that was started `forProof` alone is stopped when that is over. */
export type Calls = {
  up: (request: { spec: StackSpec; env: NodeJS.ProcessEnv; forProof: boolean }) => Promise<Preview>
  down: (request: { root: string; forProof: boolean }) => Promise<Preview | null>
  restart: (request: { root: string; names: string[] }) => Promise<null>
  list: (request: object) => Promise<Preview[]>
}

export type Card = { mark: string; port: number; token: string }

/** Projects may have different versions of Pinloop. One whose calls differ takes another number. */
export const cardFile = (): string => join(userFolder(), 'supervisor-1.json')

/** How to reach the supervisor, if one is running. */
export function readCard(): Card | undefined {
  try {
    const card = JSON.parse(readFileSync(cardFile(), 'utf8')) as Card
    return isAlive(card.mark) ? card : undefined
  } catch {
    return undefined
  }
}
