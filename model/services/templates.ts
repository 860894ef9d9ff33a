import { hash } from '../hash.ts'

const REFERENCE = /{{\s*(?:([\w-]+)\.)?(\w+)\s*}}/g

export type Reference = { text: string; service: string | undefined; field: string }

export function referencesIn(template: string): Reference[] {
  return [...template.matchAll(REFERENCE)].map(([text, service, field = '']) => ({
    text,
    service,
    field,
  }))
}

/** Replaces the `{{…}}` references in a template. Inserted values are not searched for further references. */
export function fillTemplate(template: string, valueOf: (reference: Reference) => string): string {
  return template.replace(REFERENCE, (text, service: string | undefined, field: string) =>
    valueOf({ text, service, field }),
  )
}

/** Converts a name to a DNS label. If the name had to be altered, a hash is appended to avoid collisions. */
export function toDnsLabel(name: string): string {
  const label = name
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, 40)
    .replace(/^-|-$/g, '')
  return label === name
    ? label
    : [label, hash(name).toString(36).slice(0, 4)].filter(Boolean).join('-')
}
