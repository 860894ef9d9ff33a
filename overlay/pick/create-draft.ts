import type { Submission } from '../sync/backend.ts'
import { describeBrowser, describeTarget } from '../capture/describe-target.ts'
import { pageOf } from '../page/page-url.ts'
import { randomId } from '../sync/client.ts'
import type { Subject } from './picker-states.ts'

export function createDraft(subject: Subject, annotated: Document): Submission {
  const { elements, gesture, project } = subject
  return {
    clientId: randomId(),
    note: '',
    targets: elements.map((element) => describeTarget(element, annotated)),
    page: project ? null : pageOf(annotated),
    context: project ? null : describeBrowser(annotated),
    gesture: gesture ?? null,
    category: null,
    artifact: project ? 'general' : 'code',
  }
}
