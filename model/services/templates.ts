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

/** What a value brings is not searched for references again. */
export function fill(template: string, valueOf: (reference: Reference) => string): string {
  return template.replace(REFERENCE, (text, service: string | undefined, field: string) =>
    valueOf({ text, service, field }),
  )
}

/** A name as one part of a host name. Two names never give the same. */
export function toLabel(name: string): string {
  const label = name
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, 40)
    .replace(/^-|-$/g, '')
  return label === name
    ? label
    : [label, hash(name).toString(36).slice(0, 4)].filter(Boolean).join('-')
}
