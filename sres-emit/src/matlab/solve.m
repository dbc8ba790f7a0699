% From the caller's arrays to every root's outputs.

function varargout = sres_solve(problem, given)
  % Each output at every root, with the roots along its last dimension and the real ones first.
  inputs = zeros(0, 1);
  for k = 1:numel(given)
    inputs = [inputs; sres_flatten(problem.inputs{k}, given{k})]; %#ok<AGROW>
  end
  flat = zeros(size(problem.results, 2), 0);
  if problem.roots > 0 && all(isfinite(inputs))
    % A singular matrix is expected on degenerate data, and is dealt with below.
    state = warning();
    restore = onCleanup(@() warning(state)); %#ok<NASGU>
    names = {'MATLAB:singularMatrix', 'MATLAB:nearlySingularMatrix', 'MATLAB:illConditionedMatrix', ...
             'Octave:singular-matrix', 'Octave:nearly-singular-matrix'};
    for k = 1:numel(names)
      warning('off', names{k});
    end
    flat = sres_best_chart(problem, inputs);
  end
  varargout = cell(1, numel(problem.outputs));
  for k = 1:numel(varargout)
    shape = [problem.outputs{k}{2:3}];
    part = flat(1:prod(shape), :);
    flat = flat(prod(shape) + 1:end, :);
    if shape(2) > 1
      part = reshape(part, [shape, size(part, 2)]);
    end
    varargout{k} = part;
  end
end

function entries = sres_flatten(variable, value)
  name = variable{1};
  shape = [variable{2:3}];
  if ~(isnumeric(value) || islogical(value)) || any(imag(value(:)) ~= 0)
    error('sres:input', '%s must be an array of real numbers', name);
  end
  transposed = isequal(size(value), shape([2, 1]));
  if ~isequal(size(value), shape) && ~(transposed && any(shape == 1))
    actual = sprintf('x%d', size(value));
    hint = repmat(': it looks transposed', 1, double(transposed));
    error('sres:input', '%s must be %dx%d, not %s%s', name, shape(1), shape(2), actual(2:end), hint);
  end
  entries = full(double(real(value(:))));
end

function flat = sres_best_chart(problem, inputs)
  % A root that is near infinity in one chart is an ordinary one in the other. So an instance with
  % a missing or doubtful root goes to the second chart, before any retry.
  rounds = [0; 1];
  if problem.charts == 2
    rounds = [0, 1, 0, 1; 0, 0, 1, 1];
  end
  merit = -1;
  for each = rounds
    retries = each(2);
    if merit < problem.roots
      values = sres_instance(problem, inputs, each(1));
      [points, radii] = sres_roots(problem, inputs, each(1), values, retries);
      own = numel(radii) - 0.5 * any(radii > 1e-9);
      if own > merit
        merit = own;
        flat = sres_outputs(problem, values, points);
      end
    end
  end
end

function values = sres_instance(problem, inputs, chart)
  given = [inputs; chart];
  given = given(problem.tape.given + 1);
  values = sres_evaluate(problem.tape, given(:), true);
end

function [points, radii] = sres_roots(problem, inputs, chart, values, retries)
  % The distinct roots. While some are lacking, more starts come from the next template, and then
  % from the retries. Every start is polished and judged on the instance's own equations.
  scales = sres_scales(problem.equations, values);
  equations = sres_scaled(problem.equations, values, scales);
  nonzero = sres_scaled(problem.nonzero, values, scales);
  points = zeros(numel(scales), 0);
  radii = zeros(1, 0);
  % A retry changes the unknowns' log2 scales, which moves the pivots, or makes a relative change
  % to the inputs, which takes a special instance to general position.
  templates = numel(problem.templates);
  shifts = [zeros(1, templates), 0, 0, -3, 3, 0, 0, -7, 7];
  nudges = [zeros(1, templates), 1e-6, 1e-3, 0, 0, 0.02, 0.05, 0, 0];
  for attempt = 1:max(templates, retries * numel(shifts))
    nearby = values;
    if nudges(attempt) > 0 && ~isempty(inputs)
      sizes = max(abs(inputs), 0.1 * sum(abs(inputs)) / numel(inputs));
      nudged = inputs + nudges(attempt) * sizes .* cos((0:numel(inputs) - 1)' .^ 2 + attempt - 1);
      nearby = sres_instance(problem, nudged, chart);
    end
    template = problem.templates{1 + mod(attempt - 1, templates)};
    starts = sres_starts(template, nearby, scales + shifts(attempt)) * 2 ^ shifts(attempt);
    if attempt == numel(shifts) && ~isempty(problem.guesses)
      starts = complex(problem.guesses(:, 1:2:end), problem.guesses(:, 2:2:end)).' ./ 2 .^ scales;
    end
    [new_points, new_radii] = sres_judge(equations, nonzero, starts);
    for k = 1:numel(new_radii)
      if numel(radii) < problem.roots && ~any(sres_alike(points, new_points(:, k), min(radii, new_radii(k))))
        points(:, end + 1) = new_points(:, k); %#ok<AGROW>
        radii(1, end + 1) = new_radii(k); %#ok<AGROW>
      end
    end
    if numel(radii) == problem.roots
      break
    end
  end
  % A doubtful root may be several. They replace what was found only if they are all the roots.
  if retries && ~isempty(inputs) && any(radii > 1e-9)
    starts = [points, sres_starts(problem.templates{1}, values, scales)];
    parted = sres_parted(problem, inputs, chart, scales, starts(:, all(isfinite(starts), 1)));
    is_wanted = true(1, size(parted, 2));
    for k = find(is_wanted & ~isempty(nonzero.coefficients))
      [~, sizes] = sres_linearize(nonzero, parted(:, k));
      is_wanted(k) = all(abs(sizes) > 1e-10);
    end
    if sum(is_wanted) == problem.roots
      points = parted(:, is_wanted);
      radii = zeros(1, problem.roots);
    end
  end
  points = points .* 2 .^ scales;
end

function flat = sres_outputs(problem, values, points)
  % The flat outputs of the roots that are kept, a column for each root and branch.
  flat = zeros(size(problem.results, 2), 0);
  if isempty(points)
    return
  end
  carried = values(problem.root_tape.given + 1);
  at_roots = sres_evaluate(problem.root_tape, [carried(:) * ones(1, size(points, 2)); points], false);
  sides = at_roots(problem.keep(:, 2) + 1, :);
  passes = imag(sides) == 0 & (real(sides) > 0 | (real(sides) == 0 & problem.keep(:, 3) == 1));
  others = flat;
  for branch = 1:size(problem.results, 1)
    outputs = at_roots(problem.results(branch, :) + 1, :);
    declared = at_roots(problem.declared(branch, :) + 1, :);
    is_real = all(imag([points; declared]) == 0, 1);
    is_finite = all(isfinite([outputs; declared]), 1);
    is_kept = all(passes | problem.keep(:, 1) ~= branch - 1, 1);
    flat = [flat, outputs(:, is_finite & is_real & is_kept)]; %#ok<AGROW>
    others = [others, outputs(:, is_finite & ~is_real)]; %#ok<AGROW>
  end
  flat = [flat, others];
end
