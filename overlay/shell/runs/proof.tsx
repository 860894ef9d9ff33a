import { Check, Minus, X } from 'lucide-react'
import { useState, type CSSProperties, type ReactNode } from 'react'
import { plural } from '../../../model/printing.ts'
import { NO_PAGE, type ElementProof, type Proof } from '../../../model/proof/proof.ts'
import { formatDifference, formatOtherChange } from '../../../model/proof/format-proof.ts'
import { usePicture } from '../state/hooks.ts'

const CHECK_MARKS = {
  passed: <Check className="good" aria-label="Passed" />,
  failed: <X className="bad" aria-label="Failed" />,
  'failed-before': <Minus className="muted" aria-label="Failed before too" />,
}

type SliderProps = { run: string; pictures: NonNullable<ElementProof['pictures']> }

function Slider({ run, pictures }: SliderProps): ReactNode {
  const before = usePicture('GET /runs/:name/pictures/:file', { name: run, file: pictures.before })
  const after = usePicture('GET /runs/:name/pictures/:file', { name: run, file: pictures.after })
  const [split, setSplit] = useState(50)
  return (
    <figure className="slider" style={{ '--split': `${split}%` } as CSSProperties}>
      <div>
        {after && <img src={after} alt="After" />}
        {before && <img src={before} alt="Before" />}
        <input
          type="range"
          aria-label="Before and after"
          value={split}
          onChange={(event) => setSplit(event.currentTarget.valueAsNumber)}
        />
      </div>
      <figcaption>
        <button type="button" className="link" onClick={() => setSplit(100)}>
          Before
        </button>
        <button type="button" className="link" onClick={() => setSplit(0)}>
          After
        </button>
      </figcaption>
    </figure>
  )
}

function Lines({ lines }: { lines: string[] }): ReactNode {
  return (
    <ul className="differences">
      {lines.map((line, index) => (
        <li key={index}>{line}</li>
      ))}
    </ul>
  )
}

export function ProofView({ run, proof }: { run: string; proof: Proof }): ReactNode {
  const { verdict, reason, elements, others, otherCount, consoleErrors, checks } = proof
  return (
    <>
      {verdict === 'unchanged' && (
        <p className="callout">
          What you annotated looks as it did. A fix to behaviour may not show, so try it in the
          preview.
        </p>
      )}
      {reason && reason !== NO_PAGE && verdict !== 'broken' && (
        <p className="callout prose">{reason}</p>
      )}
      {elements.map(({ label, differences, pictures }, index) => (
        <div key={index} className="proof">
          {pictures && <Slider run={run} pictures={pictures} />}
          <div>
            <h4>{label}</h4>
            <Lines lines={differences.map(formatDifference)} />
          </div>
        </div>
      ))}
      {otherCount > 0 && (
        <details className="callout">
          <summary>{plural(otherCount, 'other element')} on the page changed too</summary>
          <Lines lines={others.map(formatOtherChange)} />
        </details>
      )}
      {consoleErrors.length > 0 && verdict !== 'broken' && (
        <details className="callout">
          <summary>{plural(consoleErrors.length, 'new error')} in the console</summary>
          <Lines lines={consoleErrors} />
        </details>
      )}
      {checks.length > 0 && (
        <ul className="checks" aria-label="Checks">
          {checks.map(({ name, status }) => (
            <li key={name}>
              {CHECK_MARKS[status]} {name}{' '}
              {status === 'failed-before' && <span className="muted">failed before too</span>}
            </li>
          ))}
        </ul>
      )}
    </>
  )
}
