import { join } from 'node:path'
import type { Service } from '../../model/services/plan.ts'
import type { Preview } from '../../model/services/status.ts'
import { readLiveAddress } from '../../project/system/process-identity.ts'
import { userFolder } from '../../project/system/user-folder.ts'

/** All that the process which runs previews needs to start a checkout's or run's services, as it reads no config. */
export type StackSpec = {
  root: string
  run: string | null
  /** The values of the `{{run}}` and `{{project}}` placeholders in service settings. */
  labels: { run: string; project: string }
  app: string
  /** Each service has a `command`, a `step` or a `url`. Its `cwd` is an absolute path. */
  services: (Service & { cwd: string; logFile: string })[]
  hostname: string
  useNames: boolean
  https: boolean
  port: number | undefined
  idleMinutes: number
  /** True if the user chose services with `--preset` or `--use`. A request with neither does not replace those. */
  isChosen?: boolean
}

/** The API of the process that runs previews. `down` with `forProof` stops services that only proof has requested. */
export type SupervisorApi = {
  up: (request: { spec: StackSpec; env: NodeJS.ProcessEnv; forProof: boolean }) => Promise<Preview>
  down: (request: { root: string; forProof: boolean }) => Promise<Preview | null>
  restart: (request: { root: string; names: string[] }) => Promise<null>
  list: (request: object) => Promise<Preview[]>
}

export type SupervisorAddress = { mark: string; port: number; token: string }

/**
 * The file with the preview supervisor's port and token. Projects with different versions of Pinloop share it, so
 * increase the number in its name whenever `SupervisorApi` changes.
 */
export const supervisorAddressFile = (): string => join(userFolder(), 'supervisor-1.json')

/** Returns the preview supervisor's port and token, or undefined if no supervisor is running. */
export function readSupervisorAddress(): SupervisorAddress | undefined {
  return readLiveAddress(supervisorAddressFile())
}
