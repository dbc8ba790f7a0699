% Close roots in twice the digits. Rounding the coefficients alone would merge them.

function [total, rest] = sres_two_sum(a, b)
  % The rounded sum and its error (Knuth).
  total = a + b;
  part = total - a;
  rest = (a - (total - part)) + (b - part);
end

function [product, rest] = sres_two_product(a, b)
  % The rounded product with a real a, and its error (Dekker).
  a_high = a * 134217729 - (a * 134217729 - a);
  b_high = b * 134217729 - (b * 134217729 - b);
  a_low = a - a_high;
  b_low = b - b_high;
  product = a .* b;
  rest = a_high .* b_high - product + a_high .* b_low + a_low .* b_high + a_low .* b_low;
end

function [total, low] = sres_long_dot(a, a_low, b, b_low)
  % The sum over the rows of (a + a_low) .* (b + b_low), for a real a, in two parts.
  [products, rests] = sres_two_product(a, b);
  total = products(1, :);
  low = sum(rests + a .* b_low + a_low .* (b + b_low), 1);
  for k = 2:size(products, 1)
    [total, rest] = sres_two_sum(total, products(k, :));
    low = low + rest;
  end
  [total, low] = sres_two_sum(total, low);
end

function lows = sres_low_parts(tape, values)
  % What rounding took from each slot. Blocks and functions count as exact.
  lows = zeros(size(values));
  lows(1:numel(tape.constants)) = tape.low_parts;
  for k = 1:numel(tape.steps)
    step = tape.steps{k};
    first = abs(step.first) + 1;
    second = step.second + 1;
    own = step.slot + (1:numel(first) / step.rows)';
    switch step.kind
      case 'sum'
        shaped = @(part) reshape(part, step.rows, []);
        [high, low] = sres_long_dot(shaped(sign(step.first) .* values(first)), ...
                                    shaped(sign(step.first) .* lows(first)), ...
                                    shaped(values(second)), shaped(lows(second)));
        lows(own) = (high(:) - values(own) + low(:)) .* (values(own) ~= 0);
      case 'divide'
        [product, rest] = sres_two_product(values(own), values(second));
        rest = values(first) - product - rest + lows(first);
        lows(own) = (rest - values(own) .* lows(second)) ./ values(second);
      case 'sqrt'
        [product, rest] = sres_two_product(values(own), values(own));
        lows(own) = (values(first) - product - rest + lows(first)) ./ (2 * values(own));
    end
    lows(isnan(lows)) = 0;
  end
end

function equations = sres_long_equations(problem, inputs, chart, scales)
  values = sres_instance(problem, inputs, chart);
  shares = sres_low_parts(problem.tape, values) ./ (values + (values == 0));
  equations = sres_scaled(problem.equations, values, scales);
  slots = problem.equations.coefficients + 1;
  equations.lows = equations.coefficients .* reshape(shares(slots), size(slots));
end

function steps = sres_long_steps(equations, points)
  % Each point's Gauss-Newton step, from the equations' values in twice the digits.
  exponents = equations.exponents;
  [unknowns, count] = size(points);
  terms = ones(size(exponents, 1), count);
  lows = zeros(size(terms));
  turned = @(part) [part(:).'; 1i * part(:).'];
  for k = 1:unknowns
    for degree = 1:max(exponents(:, k))
      some = exponents(:, k) >= degree;
      x = reshape(repmat(points(k, :), sum(some), 1), 1, []);
      [high, low] = sres_long_dot([real(x); imag(x)], 0, turned(terms(some, :)), turned(lows(some, :)));
      terms(some, :) = reshape(high, [], count);
      lows(some, :) = reshape(low, [], count);
    end
  end
  values = zeros(size(equations.coefficients, 1), count);
  for k = 1:size(values, 1)
    values(k, :) = sres_long_dot(equations.coefficients(k, :)', equations.lows(k, :)', terms, lows);
  end
  steps = NaN(size(points));
  for k = 1:count
    [jacobian, ~, reach] = sres_linearize(equations, points(:, k));
    sizes = abs(equations.coefficients) * prod(reach' .^ exponents, 2) + 1e-300;
    system_rows = [jacobian, values(:, k) ./ sizes];
    if all(isfinite(system_rows(:)))
      [~, triangle] = qr(system_rows, 0);
      steps(:, k) = sres_divide(triangle(1:unknowns, 1:unknowns), triangle(1:unknowns, end)) .* reach;
    end
  end
end

function parted = sres_parted(problem, inputs, chart, scales, starts)
  % The distinct simple roots near the starts that the inputs determine. A real start never reaches
  % a complex root, so the starts are moved aside first.
  points = [starts * 1e-6, starts * 1e-5, starts * 1e-4, starts * 1e-3];
  turns = reshape(0:numel(points) - 1, size(points)) .^ 2;
  points = repmat(starts, 1, 4) + points .* exp(1i * turns);
  equations = sres_long_equations(problem, inputs, chart, scales);
  moving = true(1, size(points, 2));
  for iteration = 1:40
    if any(moving)
      moved = points(:, moving) - sres_long_steps(equations, points(:, moving));
      lengths = sres_distance(moved, points(:, moving), 1e-3);
      points(:, moving) = moved;
      moving(moving) = lengths > 1e-14 & isfinite(lengths);
    end
  end
  % A root that moves by less than 1e-10 when the inputs change in their last digits is no part of
  % a multiple one, which moves by a root of the change.
  twin = inputs .* (1 + 2^-51 * cos((0:numel(inputs) - 1)' .^ 2));
  twins = points - sres_long_steps(sres_long_equations(problem, twin, chart, scales), points);
  points = points(:, ~moving & sres_distance(points, twins, 1e-3) < 1e-10);
  is_real = sres_distance(points, conj(points), 1e-3) < 1e-10;
  points(:, is_real) = real(points(:, is_real));
  parted = zeros(numel(scales), 0);
  points = [points, conj(points)];
  for k = 1:size(points, 2)
    if ~any(sres_distance(parted, points(:, k), 1e-3) < 1e-10)
      parted(:, end + 1) = points(:, k); %#ok<AGROW>
    end
  end
end
