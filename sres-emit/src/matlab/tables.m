% The tapes that compute a solver's coefficients. ../python/tables.py describes the records.

function matrix = sres_table(width, numbers)
  % Rows of so many numbers, or one column if that is 0.
  matrix = reshape(numbers, max(width, 1), []).';
end

function values = sres_evaluate(tape, given, real_only)
  % Slots count from 0. They hold the constants, then the given values, then each step's results.
  count = size(given, 2);
  values = zeros(tape.slots, count);
  last = numel(tape.constants) + size(given, 1);
  values(1:last, :) = [tape.constants * ones(1, count); given];
  for k = 1:numel(tape.steps)
    step = tape.steps{k};
    first = values(abs(step.first) + 1, :);
    second = values(step.second + 1, :);
    switch step.kind
      case 'sum'
        terms = reshape(sign(step.first) .* first .* second, step.rows, []);
        result = sum(terms, 1);
        % What rounding leaves in place of a zero would bring in roots from infinity.
        result(abs(result) < 1e-14 * max(abs(terms), [], 1)) = 0;
        result = reshape(result, [], count);
      case 'divide'
        result = first ./ second;
      case {'null', 'solve'}
        result = [];
        for j = count:-1:1
          result(:, j) = sres_block(step, reshape(first(:, j), step.rows, []), second(:, j));
        end
      otherwise
        result = reshape(sres_apply(step.kind, reshape(first, step.rows, [])), [], count);
        result(real_only & imag(result) ~= 0) = NaN;
    end
    values(last + (1:size(result, 1)), :) = result;
    last = last + size(result, 1);
  end
end

function entries = sres_block(step, matrix, second)
  % A null space or a left division.
  if strcmp(step.kind, 'null')
    [q, r] = qr(matrix');
    free = q(:, step.rows + 1:end);
    result = free * reshape(second, size(free, 2), []);
    result(abs(result) < 1e-15) = 0;
    if any(abs(diag(r(1:step.rows, :))) <= 1e-14 * max(abs(matrix), [], 2))
      result(:) = NaN;
    end
  else
    right = reshape(second, step.rows, []);
    result = sres_divide(matrix, right);
    terms = abs(matrix) * abs(result);
    sizes = max(abs(matrix), [], 2);
    doubt = abs(sres_divide(matrix, full(eye(step.rows)))) * sizes * max(terms ./ sizes, [], 1);
    result(abs(result) < 1e-15 * doubt) = 0;
    % If this much cancels, the matrix is singular but for rounding.
    if any(1e-14 * max(terms, [], 1) > max(abs(right), [], 1))
      result(:) = NaN;
    end
  end
  entries = result(:);
end

function result = sres_divide(matrix, right)
  % Unlike a backslash, this never falls back on least squares.
  result = NaN(size(right));
  if ~isempty(matrix) && all(isfinite(matrix(:)))
    [lower_part, upper_part, order] = lu(matrix, 'vector');
    pivots = diag(upper_part);
    if all(pivots ~= 0)
      result = (upper_part ./ pivots) \ ((lower_part \ right(order, :)) ./ pivots);
    end
  end
end
