import { randomUUID } from 'node:crypto'
import { existsSync, realpathSync } from 'node:fs'
import { resolve as resolvePath } from 'node:path'
import type { FilePlace } from '../../model/annotations/annotation.ts'
import type { Artifact, Status } from '../../model/enums.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import * as annotations from '../../server/operations/annotations.ts'
import { loadConfig } from '../../project/config-file.ts'
import { toProjectPath, type Layout } from '../../project/system/layout.ts'
import { addAnnotation } from '../../server/operations/write-annotations.ts'
import { formatAnnotation, formatAnnotations } from '../terminal/format.ts'
import { warn, type Handler, handlerFor } from './handler.ts'

/** Parses `path[:line]`. The path is relative to the working directory, or else to the project root. */
function toFilePlace(layout: Layout, argument: string): FilePlace {
  const [, path = '', line] = /^(.*?)(?::(\d+)(?::\d+)?)?$/s.exec(argument) ?? []
  const file = [layout.start, layout.root].map((from) => resolvePath(from, path)).find(existsSync)
  if (!file) throw new PinloopError('not-found', `There is no file "${path}".`)
  return {
    path: toProjectPath(layout, realpathSync.native(file)),
    line: line ? Number(line) : null,
  }
}

function warnOfBadConfig(layout: Layout): void {
  try {
    loadConfig(layout)
  } catch (error) {
    warn(`The note was sorted without the config. ${messageOf(error)}`)
  }
}

type AddFields = { note: string; file?: string; page?: string; artifact?: Artifact }

export const add: Handler<AddFields> = async (context, { note, file, page, artifact }) => {
  const value = await addAnnotation.invoke(context, {
    note,
    artifact,
    clientId: randomUUID(),
    file: file === undefined ? null : toFilePlace(context.project.layout, file),
    page: page === undefined ? null : { path: page },
  })
  warnOfBadConfig(context.project.layout)
  const hint =
    value.artifact === 'general'
      ? ' A run answers it; for a change to code, give --file, --page or --artifact code.'
      : ''
  return { value, text: `Added ${value.id} as ${value.artifact} feedback.${hint}` }
}

export const list: Handler<{ status?: Status }> = async (context, input) => {
  const { annotations: value } = await annotations.listAnnotations.invoke(context, input)
  return { value, text: value.length > 0 ? formatAnnotations(value) : 'No annotations.' }
}

export const show = handlerFor(annotations.showAnnotation, formatAnnotation)

export const count = handlerFor(
  annotations.countAnnotations,
  ({ open, waitingOnAgent, working, resolved, rejected }) =>
    `${open} open (${waitingOnAgent} on the agent), ${working} working, ${resolved} resolved, ${rejected} rejected.`,
)
