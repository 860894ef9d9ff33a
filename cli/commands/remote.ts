import { writeFileSync } from 'node:fs'
import type { Remote } from '../../model/config/server.ts'
import { PinloopError } from '../../model/error.ts'
import { plural } from '../../model/printing.ts'
import type { Session } from '../../model/access-scope.ts'
import { loadConfig } from '../../project/config-file.ts'
import type { Layout } from '../../project/system/layout.ts'
import { openProject } from '../../project/project.ts'
import { ensureStateFolder } from '../../project/state/state-folder.ts'
import { createRemoteClient, tokenFileOf } from '../../server/remote/client.ts'
import { createSync } from '../../server/remote/sync.ts'
import { prompt } from '../terminal/confirm.ts'
import { warn, standalone } from './handler.ts'

function requireRemote(layout: Layout): Remote {
  const { remote } = loadConfig(layout)
  if (remote) return remote
  throw new PinloopError(
    'not-ready',
    'Name the team\'s server first, in pinloop.config.json: { "remote": "https://feedback.example.com" }',
  )
}

export const sync = standalone(async (layout) => {
  const remote = requireRemote(layout)
  const project = await openProject(layout)
  try {
    await (await createSync(project, remote, warn)).syncNow()
    const value = { url: remote.url, annotations: await project.store.countAnnotations() }
    const text = `In step with ${remote.url}: ${plural(value.annotations, 'annotation')}.`
    return { value, text }
  } finally {
    await project.close()
  }
})

/** Saves a token for the team's server. It is read from stdin, which keeps it out of the shell's history. */
export const login = standalone(async (layout, input) => {
  const remote = requireRemote(layout)
  const token = (await prompt(`An owner token for ${remote.url}: `)).trim()
  if (!token)
    throw new PinloopError(
      'invalid',
      'No token was given. On the server, make one with: pinloop token create --scope owner',
    )
  const send = createRemoteClient(layout, { ...remote, token })
  const response = await send({ route: 'POST /session' }, {})
  const { scope } = (await response.json()) as Session
  if (scope !== 'owner')
    throw new PinloopError(
      'forbidden',
      `This is a ${scope} token, and a checkout needs an owner token.`,
    )
  ensureStateFolder(layout.stateDir)
  writeFileSync(tokenFileOf(layout, remote), token, { mode: 0o600 })
  return sync.standalone(layout, input)
})
