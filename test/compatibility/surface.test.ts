import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createProgram } from '../../cli/program.ts'
import manifest from '../../package.json' with { type: 'json' }
import { operationsFor } from '../../server/http/routes.ts'
import { buildOpenApi } from '../../server/http/openapi.ts'
import { declaredIn } from '../support/declarations.ts'
import { connectMcp } from '../support/mcp.ts'
import { ROOT } from '../support/paths.ts'
import { folder } from '../support/sandbox.ts'

const SNAPSHOT = join(import.meta.dirname, 'surface.txt')
const built = (name) => JSON.parse(readFileSync(join(ROOT, 'dist', name), 'utf8'))

/** Lists a JSON Schema's fields and constant values, down to `depth` levels. */
function fieldsOf(schema, depth) {
  if (!schema || depth === 0) return []
  const alike = [
    schema.anyOf,
    schema.oneOf,
    schema.allOf,
    schema.items,
    schema.additionalProperties,
  ].flat()
  return [
    ...(schema.enum ?? []).map((it) => `=${it}`),
    ...alike.flatMap((it) => fieldsOf(it, depth)),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, it]) =>
      ['', ...fieldsOf(it, depth - 1)].map((rest) => `.${name}${rest}`),
    ),
  ]
}

const withFields = (name, schema, depth) => ['', ...fieldsOf(schema, depth)].map((it) => name + it)

function commandsOf(command, path) {
  const choices = (it) => ['', ...(it.argChoices ?? []).map((choice) => `=${choice}`)]
  return [
    path,
    ...command.registeredArguments.map(
      (it, index) => `${path} argument ${index + 1}${it.required ? '' : ', optional'}`,
    ),
    ...command.options.flatMap((it) =>
      [it.long, it.short]
        .filter(Boolean)
        .flatMap((flag) => choices(it).map((rest) => `${path} ${flag}${rest}`)),
    ),
    ...command.commands.flatMap((it) => commandsOf(it, `${path} ${it.name()}`)),
  ]
}

function routesOf({ paths, components }) {
  const bodyOf = (it) => it?.content?.['application/json']?.schema
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, { parameters = [], requestBody, responses }]) => {
      const route = `route ${method.toUpperCase()} ${path}`
      return [
        ...parameters.map(({ name }) => `${route} ?${name}`),
        ...withFields(`${route} takes`, bodyOf(requestBody), 1),
        ...withFields(`${route} gives`, bodyOf(responses[200]), 1),
      ]
    }),
  )
  return [
    ...routes,
    ...Object.entries(components.schemas).flatMap(([name, it]) =>
      withFields(`data ${name}`, it, 2),
    ),
  ]
}

async function surface() {
  const { tools } = await connectMcp(folder())
  const lines = [
    Object.entries(manifest.exports).flatMap(([entry, { types }]) => [
      `entry ${entry}`,
      ...(types ? declaredIn(join(ROOT, types)) : []).map((it) => `export ${entry} ${it}`),
    ]),
    commandsOf(createProgram(), 'command'),
    [operationsFor({ hasCheckout: true }), operationsFor({ hasCheckout: false })].flatMap((it) =>
      routesOf(buildOpenApi(it, '/api')),
    ),
    tools.flatMap(({ name, inputSchema, outputSchema }) => [
      ...withFields(`tool ${name} takes`, inputSchema, 1),
      ...withFields(`tool ${name} gives`, outputSchema, 1),
    ]),
    built('page-tools.json').flatMap(({ name, inputSchema }) =>
      withFields(`page tool ${name}`, inputSchema, 1),
    ),
    withFields('config ', built('config.schema.json'), 6),
  ]
  return new Set(lines.flat())
}

test('nothing is gone from the public surface, and what is new is in its snapshot', async () => {
  const now = await surface()
  const read = () => new Set(readFileSync(SNAPSHOT, 'utf8').split('\n').filter(Boolean))
  // ADD_TO_SURFACE adds lines to the snapshot and never removes any, so a removed name still fails the test.
  if (process.env.ADD_TO_SURFACE)
    writeFileSync(
      SNAPSHOT,
      `${[...new Set([...read(), ...now])].map(String).toSorted().join('\n')}\n`,
    )
  const promised = read()
  expect(
    [...promised].filter((it) => !now.has(it)),
    'Users rely on these',
  ).toEqual([])
  expect(
    [...now].filter((it) => !promised.has(it)),
    'Add these by running with ADD_TO_SURFACE=1',
  ).toEqual([])
})
